/* Dividing a hub's edges among the threads of a team.
 *
 * A thread that meets a long row puts it aside. Once all have run out of other work, they take the
 * rows piece by piece. A row is some words, of which the first two are its first and last arc; see
 * lowering/emit/rows.py.
 */
#include "../ogc.h"

enum { PIECE = OGC_LONG_ROW / 2 };

/* Returns whether the row was put aside. If not, the thread must run it. */
bool ogc_share_row(const int64_t *row, int64_t words)
{
    const ogc_thread *self = ogc_self;
    if (self->team_size == 1 || self->helping.has_begun)
        return false;
    ogc_list *aside = &self->call->workers[self->id].long_rows;
    memcpy(ogc_list_append(aside, words * sizeof *row), row, words * sizeof *row);
    return true;
}

static bool take_piece(int64_t *piece, int64_t *row, int64_t words)
{
    _Atomic int64_t *cursor = (_Atomic int64_t *)row;
    if (atomic_load_explicit(cursor, memory_order_relaxed) >= row[1])
        return false;
    piece[0] = atomic_fetch_add_explicit(cursor, PIECE, memory_order_relaxed);
    piece[1] = piece[0] + PIECE < row[1] ? piece[0] + PIECE : row[1];
    memcpy(piece + 2, row + 2, (words - 2) * sizeof *row);
    return piece[0] < piece[1];
}

/* Every thread of the team must ask, until it gets none. Each starts with the rows that it met. */
bool ogc_claim_row(int64_t *piece, int64_t words, ogc_edges *edges)
{
    ogc_thread *self = ogc_self;
    if (self->team_size == 1 || !ogc_has_long_rows(edges))
        return false;
    ogc_helping *at = &self->helping;
    if (!at->has_begun)
        ogc_wait_for_team();
    at->has_begun = true;
    ogc_poll();
    for (; at->lists_done < self->team_size; at->lists_done++, at->word = 0) {
        int64_t owner = (self->id + at->lists_done) % self->team_size;
        const ogc_list *aside = &self->call->workers[owner].long_rows;
        for (; at->word * (int64_t)sizeof *piece < ogc_list_bytes(aside); at->word += words)
            if (take_piece(piece, (int64_t *)aside->begin + at->word, words))
                return true;
    }
    return false;
}
