/* A sheet that holds a block of numbers, perhaps with titles, a header and a column of row names:
 * an adjacency matrix, a numeric matrix or a table. */
#ifndef STIEFEL_INPUT_TEXT_GRID_H
#define STIEFEL_INPUT_TEXT_GRID_H

#include "input/basics/names.h"
#include "input/text/header.h"

/* Knowing that the block is square settles some doubts about names that are numbers. */
typedef enum { GRID_ANY, GRID_SQUARE } GridShape;

/* The value is how many more cells each row has than the one above. */
typedef enum { RAGGED_UPPER = -1, RAGGED_NOT = 0, RAGGED_LOWER = 1 } Raggedness;

typedef struct {
    Sheet *sheet;
    Row header;    /* aligned with the rows below; a count of 0 if there is none */
    int first_row; /* in the sample */
    Raggedness ragged;
    int width; /* the most cells in a row */
    int label; /* the column of row names, or -1 */
    int rows, columns;
    int *source; /* where each of the `columns` is in a row */
    int rows_read;
} Grid;

/* Passes over the whole file once, and stops before the first row. `grid` lives in the sheet. */
stf_status grid_find(Sheet *sheet, GridShape shape, Grid *grid, stf_error *error);

stf_status grid_rewind(Grid *grid, stf_error *error);

/* Refuses a row of the wrong length. The caller reads no more than grid->rows. */
stf_status grid_next(Grid *grid, Row *row, stf_error *error);

/* Passes over the file for the row names, which must differ. Adds none if there are none. */
stf_status grid_row_names(Grid *grid, Names *names, stf_error *error);

/* For a square block: reorders `source` so that column k belongs to row k, and gives the names of
 * both, numbered from 1 if the file has none. */
stf_status grid_match_names(Grid *grid, Names *names, stf_error *error);

/* For a block whose rows and columns are different things. Those without names are numbered. */
stf_status grid_separate_names(Grid *grid, Names *rows, Names *columns, stf_error *error);

static inline Rows grid_sample(const Grid *grid) {
    const Rows rows = sample_from(grid->sheet, grid->first_row);
    return (Rows){rows.items, rows.count < grid->rows ? rows.count : grid->rows};
}

/* Within grid_find: sets `header`, `first_row` and `ragged` from the sample. */
void grid_find_top(Grid *grid);

/* Within grid_find, once `rows` and `columns` are counted: whether a first row that looks like
 * data is a header of numbers. */
bool grid_starts_with_numbered_header(const Grid *grid, GridShape shape);

#endif
