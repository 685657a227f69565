#include "base/units.h"

#include <stdio.h>

#include "base/status.h"

static UnitText with_unit(double value, const char *unit) {
    UnitText result;
    snprintf(result.text, sizeof result.text, "%.*f %s", value < 9.95 ? 1 : 0, value, unit);
    return result;
}

UnitText bytes_text(double bytes) {
    static const char *const units[] = {"kB", "MB", "GB", "TB", "PB", "EB"};
    size_t unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit + 1 < COUNT_OF(units); unit++)
        bytes /= 1000;
    return with_unit(bytes, units[unit]);
}

UnitText duration_text(double seconds) {
    const double minutes = seconds / 60, hours = minutes / 60;
    if (seconds < 90)
        return with_unit(seconds, "s");
    if (minutes < 90)
        return with_unit(minutes, "min");
    return hours < 48 ? with_unit(hours, "h") : with_unit(hours / 24, "days");
}
