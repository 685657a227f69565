#include "likelihood/moments/listed.h"

#include "base/matrix.h"
#include "base/order.h"
#include "likelihood/links.h"
#include "likelihood/moments/records.h"

typedef enum { LINKS, UNOBSERVED, NON_LINKS, KINDS } Kind;

typedef struct {
    Pair *cells;
    size_t count;
    int32_t *below; /* a link's link_cutpoint */
    double *x;      /* `count` values for each covariate */
} Cells;

/* Few enough that their nodes stay in the first-level cache between two sweeps. */
enum { CHUNK = 256 };

/* Neighbours in a PairList share their row, whose sums would wait for each other. So a rank's cells
 * are taken from this many stretches of its list in turn. */
enum { STRETCHES = 4 };

struct Listed {
    const Relation *relation;
    const Kernel *kernel;
    Cells cells[KINDS];
    LinkTerms links;
    Records records;
};

static Cells deal(const Relation *relation, PairList list, Kind kind, Team team, Arena *arena) {
    const size_t first = list.count * team.rank / team.size;
    const size_t count = list.count * (team.rank + 1) / team.size - first;
    const Cells cells = {NEW(arena, Pair, count), count, NEW(arena, int32_t, count),
                         NEW(arena, double, (count * relation->covariate_count))};
    if (arena_check(arena, NULL) != STF_OK)
        return cells;
    const size_t stretch = count / STRETCHES;
    for (size_t k = 0; k < count; k++) {
        const size_t index =
            first + (k < stretch * STRETCHES ? k % STRETCHES * stretch + k / STRETCHES : k);
        cells.cells[k] = list.pairs[index];
        cells.below[k] = kind == LINKS ? link_cutpoint(relation, index) : 0;
        for (int c = 0; c < relation->covariate_count; c++)
            cells.x[c * count + k] =
                relation_covariate(relation, &relation->covariates[c], cells.cells[k]);
    }
    return cells;
}

static size_t diagonal_cells(const Relation *relation) {
    return relation->shape == SHAPE_DIRECTED ? relation->rows : 0;
}

static size_t valued_cells(const Relation *relation) {
    size_t count = 0;
    for (int k = 0; k < relation->covariate_count; k++)
        if (relation->covariates[k].kind == COVARIATE_PAIR_VALUES)
            count += relation->covariates[k].pairs.count;
    return count;
}

static PairList list_unobserved(const Relation *relation, Pair *room) {
    PairList list = {room, 0};
    for (size_t k = 0; k < relation->missing.count; k++)
        room[list.count++] = relation->missing.pairs[k];
    for (size_t i = 0; i < diagonal_cells(relation); i++)
        room[list.count++] = (Pair){(int32_t)i, (int32_t)i};
    return list;
}

/* Whether the cell is in an earlier list than that of this covariate. */
static bool is_listed_before(const Relation *relation, int covariate, Pair cell) {
    bool listed = pair_list_find(relation->links, cell) || pair_list_find(relation->missing, cell);
    for (int k = 0; k < covariate; k++)
        listed |= relation->covariates[k].kind == COVARIATE_PAIR_VALUES &&
                  pair_list_find(relation->covariates[k].pairs, cell);
    return listed;
}

static PairList list_non_links(const Relation *relation, Pair *room) {
    PairList list = {room, 0};
    for (int c = 0; c < relation->covariate_count; c++) {
        const Covariate *covariate = &relation->covariates[c];
        for (size_t k = 0; covariate->kind == COVARIATE_PAIR_VALUES && k < covariate->pairs.count;
             k++)
            if (!is_listed_before(relation, c, covariate->pairs.pairs[k]))
                room[list.count++] = covariate->pairs.pairs[k];
    }
    return list;
}

double listed_cells(const Relation *relation) {
    return (double)(relation->links.count + relation->missing.count + diagonal_cells(relation) +
                    valued_cells(relation));
}

Listed *listed_create(const Relation *relation, int rank, const Kernel *kernel, Team team,
                      Arena *arena) {
    Listed *listed = NEW(arena, Listed, 1);
    Pair *room = NEW(arena, Pair, (size_t)listed_cells(relation) - relation->links.count);
    if (!listed || !room)
        return NULL;
    *listed = (Listed){.relation = relation,
                       .kernel = kernel,
                       .links = link_terms_create(relation, kernel, arena),
                       .records = records_create(relation, rank, arena)};
    listed->cells[LINKS] = deal(relation, relation->links, LINKS, team, arena);
    listed->cells[UNOBSERVED] =
        deal(relation, list_unobserved(relation, room), UNOBSERVED, team, arena);
    listed->cells[NON_LINKS] =
        deal(relation, list_non_links(relation, room), NON_LINKS, team, arena);
    return listed;
}

double listed_bytes(const Relation *relation, int rank, int team_size) {
    const size_t each = sizeof(Pair) + sizeof(int32_t) + relation->covariate_count * sizeof(double);
    return listed_cells(relation) * (double)each / team_size +
           (listed_cells(relation) - (double)relation->links.count) * sizeof(Pair) +
           records_bytes(relation, rank);
}

/* Some cells of one kind. */
typedef struct {
    Kind kind;
    const Pair *cells;
    const int32_t *below;
    const double *x;
    size_t stride;    /* between the covariates in x */
    int count, ahead; /* as many cells as that follow, up to a chunk */
} Chunk;

static Chunk chunk_at(const Listed *listed, Kind kind, size_t first) {
    const Cells *all = &listed->cells[kind];
    const size_t left = all->count - first, count = left < CHUNK ? left : CHUNK;
    return (Chunk){kind,
                   all->cells + first,
                   all->below + first,
                   all->x + first,
                   all->count,
                   (int)count,
                   left - count < CHUNK ? (int)(left - count) : CHUNK};
}

static bool blocks_know(const Relation *relation, int covariate) {
    return relation->covariates[covariate].kind == COVARIATE_SAME_CATEGORY;
}

/* From eta - c without covariates in `plain`, makes that as the blocks have it, and in `own` the
 * cell's true one, negated for a link. */
#define DEFINE_COMPLETE(name, Real)                                                                \
    static void name(const Relation *relation, const double *beta, Chunk chunk, Real plain[],      \
                     Real own[]) {                                                                 \
        for (int k = chunk.count; k < CHUNK; k++)                                                  \
            plain[k] = HIDDEN;                                                                     \
        const Real sign = chunk.kind == LINKS ? -1 : 1;                                            \
        for (int k = 0; k < CHUNK; k++)                                                            \
            own[k] = sign * plain[k];                                                              \
        for (int c = 0; c < relation->covariate_count; c++)                                        \
            for (int k = 0; k < chunk.count; k++) {                                                \
                const Real term = (Real)(beta[c] * chunk.x[c * chunk.stride + k]);                 \
                plain[k] += blocks_know(relation, c) ? term : 0;                                   \
                own[k] += sign * term;                                                             \
            }                                                                                      \
    }

DEFINE_COMPLETE(complete_floats, float)
DEFINE_COMPLETE(complete_doubles, double)

static double chunk_value(const Listed *listed, Predictor at, Chunk chunk) {
    _Alignas(64) double plain[CHUNK], own[CHUNK];
    for (int k = 0; k < chunk.count; k++) {
        const Pair cell = chunk.cells[k];
        double eta = at.row_effects ? at.row_effects[cell.a] + at.column_effects[cell.b] : 0;
        for (int r = 0; r < at.left.cols; r++)
            eta += at.weights[r] * AT(at.left, cell.a, r) * AT(at.right, cell.b, r);
        plain[k] = eta - at.cutpoints[0];
    }
    complete_doubles(listed->relation, at.beta, chunk, plain, own);
    const int padded = whole_vectors(listed->kernel, chunk.count);
    const double lost = listed->kernel->sum_log_tails(plain, padded);
    if (chunk.kind == LINKS)
        return link_terms_sum(&listed->links, own, chunk.below, chunk.count) - lost;
    return (chunk.kind == NON_LINKS ? listed->kernel->sum_log_tails(own, padded) : 0) - lost;
}

double listed_value(Listed *listed, Predictor at) {
    link_terms_load(&listed->links, at.cutpoints);
    double sum = 0;
    for (Kind kind = 0; kind < KINDS; kind++)
        for (size_t first = 0; first < listed->cells[kind].count; first += CHUNK)
            sum += chunk_value(listed, at, chunk_at(listed, kind, first));
    return sum;
}

/* Turns `own` into the derivatives by eta of the cells' true terms. */
static void find_own_slopes(const Listed *listed, Chunk chunk, float *own, double *by_cutpoints) {
    if (chunk.kind == LINKS) {
        link_terms_slopes(&listed->links, own, chunk.below, chunk.count, by_cutpoints);
    } else if (chunk.kind == NON_LINKS) {
        by_cutpoints[0] += listed->kernel->hazards(own, CHUNK);
        for (int k = 0; k < CHUNK; k++)
            own[k] = -own[k];
    } else {
        memset(own, 0, CHUNK * sizeof *own);
    }
}

static void add_chunk_gradient(Listed *listed, Predictor at, Chunk chunk, Totals *totals) {
    const Relation *relation = listed->relation;
    _Alignas(64) float plain[CHUNK], own[CHUNK];
    records_predict(&listed->records, chunk.cells, chunk.count, plain);
    complete_floats(relation, at.beta, chunk, plain, own);
    totals->by_cutpoints[0] -=
        listed->kernel->hazards(plain, whole_vectors(listed->kernel, chunk.count));
    find_own_slopes(listed, chunk, own, totals->by_cutpoints);
    for (int c = 0; c < relation->covariate_count; c++) {
        double sum = 0;
        for (int k = 0; k < chunk.count; k++)
            sum += chunk.x[c * chunk.stride + k] *
                   (own[k] + (blocks_know(relation, c) ? plain[k] : 0));
        totals->by_beta[c] += sum;
    }
    for (int k = 0; k < CHUNK; k++)
        own[k] += plain[k];
    records_accumulate(&listed->records, chunk.cells, chunk.count, chunk.ahead, own);
}

void listed_gradient(Listed *listed, Predictor at, Totals *totals) {
    link_terms_load(&listed->links, at.cutpoints);
    records_load(&listed->records, at);
    for (Kind kind = 0; kind < KINDS; kind++)
        for (size_t first = 0; first < listed->cells[kind].count; first += CHUNK)
            add_chunk_gradient(listed, at, chunk_at(listed, kind, first), totals);
    records_write_sums(&listed->records, totals);
}
