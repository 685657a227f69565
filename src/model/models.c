/* The list of models. */
#include <string.h>

#include "base/status.h"
#include "base/text.h"
#include "model/model.h"

extern const Model eigenmodel, bmf_model, svd_model, pca_model;

static const Model *const MODELS[] = {&eigenmodel, &bmf_model, &svd_model, &pca_model};

typedef struct {
    char text[256];
} NameList;

static void list_name(NameList *list, const char *name) {
    text_append(list->text, sizeof list->text, "%s%s", *list->text ? ", " : "", name);
}

static stf_status find_method(const Model *model, const char *name, const Method **method,
                              stf_error *error) {
    NameList offered = {""};
    for (int k = 0; (*method = model->methods[k]); k++) {
        if (strcmp((*method)->name, name) == 0)
            return STF_OK;
        list_name(&offered, (*method)->name);
    }
    return FAIL(error, STF_BAD_INPUT,
                "sampler.method = %s is not offered for model.type = %s; choose from: %s", name,
                model->name, offered.text);
}

stf_status model_find(const char *type, const char *method_name, const Model **model,
                      const Method **method, stf_error *error) {
    NameList offered = {""};
    for (size_t k = 0; k < COUNT_OF(MODELS); k++) {
        *model = MODELS[k];
        if (strcmp((*model)->name, type) == 0)
            return find_method(*model, method_name, method, error);
        list_name(&offered, (*model)->name);
    }
    return FAIL(error, STF_BAD_INPUT, "model.type = %s is not offered; choose from: %s", type,
                offered.text);
}
