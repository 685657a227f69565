#include "input/text/separator.h"

#include <string.h>

#include "base/status.h"

/* How well one separator cuts the lines. */
typedef struct {
    int cuts;           /* lines with several cells, if they are half of all or more; else 0 */
    int steady;         /* lines with as many cells as the line before */
    bool comma_in_text; /* some cell has a comma that is neither decimal nor punctuation */
    bool bare_comma;    /* some comma is in no number, NetworkX dictionary or title */
    bool joins_numbers; /* some row starts with a cell such as "12 34" */
} Fit;

static stf_status measure(char *const *lines, int count, char separator, Splitter *splitter,
                          Fit *fit, stf_error *error) {
    for (int k = 0, previous = 0; k < count; k++) {
        Row row;
        TRY(split_cells(splitter, lines[k], separator, &row, error));
        fit->cuts += row.count > 1;
        fit->steady += row.count > 1 && row.count == previous;
        previous = row.count;
        for (int j = 0; j < row.filled; j++) {
            const char *cell = row.cells[j], *comma = strchr(cell, ',');
            const bool in_title = comma && !comma[1] && 2 * k < count - 1;
            fit->comma_in_text |= comma && comma[1] != ' ' && !is_number(cell);
            fit->bare_comma |=
                comma && !in_title && *cell != '{' && !(is_number(cell) && row.count > 1);
            fit->joins_numbers |= j < 2 && strchr(cell, ' ') && !cell[strspn(cell, "0123456789 ")];
        }
    }
    fit->cuts *= 2 * fit->cuts >= count;
    return STF_OK;
}

stf_status choose_separator(SeparatorChoice choice, char *const *lines, int count,
                            Splitter *splitter, char *separator, stf_error *error) {
    static const char CHOSEN[] = {
        [SEPARATOR_AUTO] = ' ',       [SEPARATOR_COMMA] = ',', [SEPARATOR_SEMICOLON] = ';',
        [SEPARATOR_TAB] = '\t',       [SEPARATOR_SPACE] = ' ', [SEPARATOR_PIPE] = '|',
        [SEPARATOR_NONE] = WHOLE_LINE};
    *separator = CHOSEN[choice];
    if (choice != SEPARATOR_AUTO)
        return STF_OK;
    for (int k = 0; k < count; k++) /* what is in quotes separates nothing */
        for (char *open, *close = lines[k];
             (open = strchr(close, '"')) && (close = strchr(open + 1, '"')); close++)
            memset(open + 1, 'x', (size_t)(close - open - 1));
    Fit fits[SEPARATOR_NONE] = {0};
    for (int k = SEPARATOR_AUTO + 1; k < SEPARATOR_NONE; k++)
        TRY(measure(lines, count, CHOSEN[k], splitter, &fits[k], error));

    const Fit tab = fits[SEPARATOR_TAB], semicolon = fits[SEPARATOR_SEMICOLON];
    const Fit comma = fits[SEPARATOR_SPACE].bare_comma ? fits[SEPARATOR_COMMA] : (Fit){0};
    const int lead = semicolon.cuts + semicolon.steady - comma.cuts - comma.steady;
    const bool rivals = comma.cuts && semicolon.comma_in_text;
    if (tab.cuts && tab.cuts >= comma.cuts)
        *separator = tab.joins_numbers ? ' ' : '\t';
    else if (semicolon.cuts && rivals && lead == 0)
        return FAIL(error, STF_BAD_INPUT,
                    "both commas and semicolons could separate the cells; set data.separator");
    else if (semicolon.cuts || comma.cuts)
        *separator = semicolon.cuts && (!rivals || lead > 0) ? ';' : ',';
    else if (fits[SEPARATOR_PIPE].cuts > fits[SEPARATOR_SPACE].cuts)
        *separator = '|';
    return STF_OK;
}
