#include "input/detect/nominations.h"

#include <math.h>
#include <string.h>

#include "base/order.h"
#include "input/detect/headings.h"

bool is_partner_heading(const char *heading) {
    return line_matches(heading, "(friend|partner|contact|neighbou?r|alter|pick|choice|nom|nominee|"
                                 "nomination|followe[er]|coauthor|best)[^a-z]*(id|name)?$");
}

/* What the members of a family share; empty for a heading that can belong to none. */
static Keyword family_name(const char *heading) {
    Keyword name = keyword_of(heading);
    char *digits = strpbrk(name.text, "0123456789");
    if (!digits || !is_text(heading))
        return is_partner_heading(heading) ? (Keyword){"?"} : (Keyword){""};
    const char *rest = digits + strspn(digits, "0123456789");
    memmove(digits, rest, strlen(rest) + 1);
    return name;
}

Nominations find_nominations(Row header, Rows rows) {
    const int width = smaller(header.filled, PROBED_COLUMNS);
    Keyword names[PROBED_COLUMNS];
    for (int k = 0; k < width; k++)
        names[k] = family_name(header.cells[k]);
    Nominations found = {.owner = -1};
    for (int k = 0; k < width && !found.of_partners; k++) {
        Nominations family = {-1, .of_partners = is_partner_heading(header.cells[k])};
        for (int j = k; j < width && *names[k].text; j++)
            if (strcmp(names[j].text, names[k].text) == 0 &&
                (j == k || strcmp(header.cells[j], header.cells[k]) != 0))
                family.columns[family.count++] = j;
        found = family.count > 1 && (family.of_partners || !found.count) ? family : found;
    }
    double most = -1;
    for (int k = 0; found.count && k < width; k++) {
        const char *heading = header.cells[k];
        if (*heading && !*names[k].text && weight_rank(heading) < 0 && !is_occasion(heading) &&
            !column_counts(rows, k).fractions && column_is_distinct(rows, k) &&
            column_overlap(rows, found.columns[0], k) > most)
            most = column_overlap(rows, found.columns[0], found.owner = k);
    }
    return found;
}

bool lists_nominations(const Sheet *sheet) {
    const Row header = sheet->sample[first_full_row(sheet)];
    const Rows rows = sample_from(sheet, first_full_row(sheet) + 1);
    const Nominations found = find_nominations(header, rows);
    const int owner = found.owner, first = found.columns[0];
    int ends[2];
    if (owner < 0 || rows.count == 0 || row_contains(header, row_cell(rows.items[0], owner)) ||
        (names_link_ends(header, ends) && ends[0] != first))
        return false;
    const CellCounts firsts = column_counts(rows, first),
                     lasts = column_counts(rows, found.columns[found.count - 1]);
    const bool gaps = lasts.blanks + lasts.missing > 0;
    /* A sample has only some of the owners, and so only some of the partners. */
    if (column_overlap(rows, first, owner) < (sheet->sample_is_all ? 0.5 : 0.1) ||
        firsts.binary == rows.count)
        return gaps && found.of_partners;
    const bool names_itself = columns_meet(rows, owner, first) ||
                              columns_meet(rows, owner, found.columns[1]) ||
                              columns_meet(rows, first, found.columns[1]);
    if (column_is_text(rows, owner) || (gaps && found.of_partners))
        return found.of_partners || !columns_meet(rows, owner, first);
    /* Numbers may also be those of links, which outnumber their nodes, or R's V1, V2, V3. */
    const bool outnumber = 4 * fmax(firsts.most, lasts.most) <= 3 * column_counts(rows, owner).most;
    const bool meant =
        found.count > 2 || gaps
            ? found.count < rows.count &&
                  !heading_is(family_name(header.cells[first]).text, "v x col column var")
            : (found.of_partners ||
               (is_node_heading(header.cells[owner]) && !is_index_heading(header.cells[owner]))) &&
                  !row_contains(header, "weight");
    return meant && !outnumber && (!names_itself || (found.of_partners && found.count > 2));
}
