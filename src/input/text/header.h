/* The rules for titles, headers and row labels that lists, matrices and tables share. */
#ifndef STIEFEL_INPUT_TEXT_HEADER_H
#define STIEFEL_INPUT_TEXT_HEADER_H

#include "input/text/columns.h"

/* In the sample, the first row with two cells or more, since titles have one; 0 if none has. */
int first_full_row(const Sheet *sheet);

/* Says how many of the sample's rows above `first_row` were neither data nor the header. */
void sheet_note_titles(const Sheet *sheet, int first_row, Row header);

/* The surest sign of a header. */
bool is_word_over_numbers(Row row, Rows below, int column);

/* R's write.table leaves out the heading of its row names, and this puts an empty one back. The
 * caller checks the sheet's arena. */
Row aligned_header(Sheet *sheet, Row header);

/* Whole numbers that rise by 1 from any start, in more rows than chance explains. */
bool column_counts_rows(Rows rows, int column);

/* The column is headed as an index, and has a different cell in each row. */
bool is_index_column(Row header, Rows rows, int column);

/* Such as "", "id" or pandas' "Unnamed: 0". */
bool is_index_heading(const char *heading);

/* Such as "Total". */
bool is_total_label(const char *label);

/* Finds a column by its heading, or else by its number from 1. `setting` is for the message. */
stf_status find_column(Row header, int width, const char *wanted, const char *setting, int *column,
                       stf_error *error);

#endif
