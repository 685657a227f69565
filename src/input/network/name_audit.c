#include "input/network/name_audit.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <utf8proc.h>

#include "base/status.h"
#include "base/text/number.h"
#include "base/text/words.h"
#include "input/basics/limits.h"

/* Without case, spaces, final full stops and variants of letters such as full-width ones. */
static void fold(const char *name, char folded[static MAX_NAME_BYTES + 1]) {
    double value;
    long long count;
    if (!parse_count(name, &count) && is_digit(*name) &&
        parse_cell(name, DECIMAL_POINT, &value) == CELL_NUMBER && value < 1e15) {
        snprintf(folded, MAX_NAME_BYTES, "%.15g", value);
        return;
    }
    char *to = folded;
    while (name[0] == '0' && is_digit(name[1]))
        name++;
    char *plain = (char *)utf8proc_NFKC_Casefold((const uint8_t *)name);
    for (name = plain ? plain : name; *(name = skip_spaces(name)) && to < folded + MAX_NAME_BYTES;)
        *to++ = *name++;
    free(plain);
    while (to > folded + 1 && to[-1] == '.')
        to--;
    *to = '\0';
}

static bool is_doubtful(const char *name) {
    const char *end = name;
    while (*end && !iscntrl((unsigned char)*end))
        end++;
    return *end || word_index(name, "NA N/A #N/A <NA> NaN NULL - #REF! #VALUE! {}") >= 0;
}

/* `first` has, for each of the `folded` names, the first node that has it. */
static stf_status look_at_names(const Names *names, Names *folded, int *first, Notes *notes,
                                stf_error *error) {
    Listing doubtful = {0};
    int twins = 0, earlier = 0, later = 0;
    for (int k = 0, index; k < names->count; k++) {
        char plain[MAX_NAME_BYTES + 1];
        fold(names->items[k], plain);
        TRY(names_add(folded, plain, &index, error));
        if (index == k - twins) {
            first[index] = k;
        } else if (twins++ == 0) {
            earlier = first[index];
            later = k;
        }
        if (is_doubtful(names->items[k]))
            listing_add(&doubtful, names->items[k]);
    }
    if (*doubtful.text)
        note_doubt(notes, "doubtful names kept", "%s", doubtful.text);
    if (twins > 0)
        note_doubt(notes, "similar names kept apart", "%d, such as \"%.60s\" and \"%.60s\"", twins,
                   names->items[earlier], names->items[later]);
    return STF_OK;
}

stf_status audit_names(const Names *names, Notes *notes, stf_error *error) {
    Names folded = {0};
    int *first = NEW(&folded.storage, int, names->count);
    const stf_status status = first ? look_at_names(names, &folded, first, notes, error)
                                    : arena_check(&folded.storage, error);
    names_free(&folded);
    return status;
}
