#include "base/status.h"

#include <stdarg.h>
#include <stdio.h>

const char *stf_status_text(stf_status status) {
    static const char *const texts[] = {
        [STF_OK] = "success",
        [STF_BAD_INPUT] = "bad input",
        [STF_NO_MEMORY] = "out of memory",
        [STF_NUMERICAL] = "numerical failure",
        [STF_GAVE_UP] = "too many rejections",
        [STF_IO] = "read or write failure",
        [STF_INTERRUPTED] = "interrupted",
    };
    return (size_t)status < COUNT_OF(texts) ? texts[status] : "unknown status";
}

const char *stf_version(void) {
    return STF_VERSION;
}

void error_write(stf_error *error, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(stf_error *error, const char *format, ...) {
    if (!error)
        return;
    stf_error context;
    const stf_error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context.message, sizeof context.message, format, arguments);
    va_end(arguments);
    error_write(error, "%s: %s", context.message, cause.message);
}
