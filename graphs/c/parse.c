/* The common case of a text file: rows of small plain integers. Anything else, and any fault, is
 * left to the general parser, so this one may give up but must never read a row differently.
 */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { GAVE_UP = -1, MOST_DIGITS = 10 };

static bool is_blank(char c) { return c == ' ' || c == '\t'; }

static const char *after_blanks(const char *at)
{
    while (is_blank(*at))
        at++;
    return at;
}

/* A leading zero is refused, since 007 and 7 are different names. */
static const char *read_integer(const char *start, int32_t *result)
{
    const char *at = start;
    uint64_t value = 0;
    for (unsigned digit; (digit = (unsigned char)*at - '0') < 10; at++)
        value = 10 * value + digit;
    int64_t digits = at - start;
    if (!digits || digits > MOST_DIGITS || value > INT32_MAX || (*start == '0' && digits > 1))
        return NULL;
    *result = (int32_t)value;
    return at;
}

static const char *skip_field(const char *start, char delimiter)
{
    const char *at = start;
    for (; *at != '\n' && (delimiter ? *at != delimiter : !is_blank(*at)); at++)
        if (*at == '"' || *at == '\v' || *at == '\f')
            return NULL;
    return at == start && !delimiter ? NULL : at;
}

static const char *skip_separator(const char *at, char delimiter)
{
    if (delimiter)
        return *at == delimiter ? at + 1 : NULL;
    return is_blank(*at) ? after_blanks(at + 1) : NULL;
}

/* Reads lines of `width` fields and returns their number. The text must end in a line feed.
 *
 * Field i of each row goes to `columns[i]`, which is null or has room for `capacity` rows. No
 * `delimiter` means runs of blanks. A `tag` is the letter that the first field must be.
 */
int64_t ogc_parse_rows(const char *at, int64_t length, int64_t width, char delimiter, char tag,
                       const char *comments, int32_t *const *columns, int64_t capacity)
{
    int64_t row = 0;
    for (const char *end = at + length; at < end; at++) {
        if (!delimiter)
            at = after_blanks(at);
        if (*at == '\n')
            continue;
        if (*at && (*at < '0' || *at > '9') && *at != tag && strchr(comments, *at)) {
            at = memchr(at, '\n', end - at);
            continue;
        }
        if (row == capacity || (tag && *at++ != tag))
            return GAVE_UP;
        for (int64_t field = tag ? 1 : 0; field < width; field++) {
            if (field && !(at = skip_separator(at, delimiter)))
                return GAVE_UP;
            at = columns[field] ? read_integer(at, columns[field] + row)
                                : skip_field(at, delimiter);
            if (!at)
                return GAVE_UP;
        }
        if (!delimiter)
            at = after_blanks(at);
        if (*at != '\n')
            return GAVE_UP;
        row++;
    }
    return row;
}
