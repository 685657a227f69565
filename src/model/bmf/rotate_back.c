/* The last bits of a product can depend on a column's place in it. So draw d always takes place
 * d mod n in a product of n frames, however the blocks were cut, and empty places are zero. */
#include "model/bmf/rotate_back.h"

#include "base/matrix.h"
#include "linalg/dense.h"

/* Enough columns that the product is no longer limited by reading E. */
enum { GROUP_COLUMNS = 64 };

static int group_frames(int R) {
    return R < GROUP_COLUMNS ? GROUP_COLUMNS / R : 1;
}

RotateBack rotate_back_create(Symmetric *A, Team sharers, const Layout *layout, Arena *arena) {
    const Variable *frame = layout_find(layout, "X");
    const int m = frame->axes[0].length, R = frame->axes[1].length;
    return (RotateBack){.A = A,
                        .sharers = sharers,
                        .offset = frame->offset,
                        .row_length = layout->row_length,
                        .R = R,
                        .Y = arena_matrix(arena, m, R * group_frames(R)),
                        .X = arena_matrix(arena, m, R * group_frames(R))};
}

double rotate_back_bytes(int m, int R) {
    return 2.0 * sizeof(double) * m * R * group_frames(R);
}

/* A saved frame lies row by row, so it is the transpose of this view. */
static stf_matrix saved_frame(const RotateBack *rotation, DrawBlock block, int draw) {
    double *row = block.rows + (size_t)(draw - block.first_draw) * rotation->row_length;
    return stf_matrix_view(row + rotation->offset, rotation->R, rotation->Y.rows);
}

static stf_matrix place_in_group(stf_matrix group, int R, int draw) {
    return matrix_block(group, 0, draw % group_frames(R) * R, group.rows, R);
}

/* Rotates draws `first` to `end` - 1 of the owner's block, which fall in one group. */
static void rotate_group(const RotateBack *rotation, int owner, DrawBlock block, int first,
                         int end) {
    const stf_matrix Y = rotation->Y, X = rotation->X;
    const bool mine = rotation->sharers.rank == owner;
    matrix_zero(Y);
    for (int draw = first; mine && draw < end; draw++)
        matrix_transpose(saved_frame(rotation, block, draw), place_in_group(Y, rotation->R, draw));
    team_broadcast(rotation->sharers, Y.data, sizeof(double) * Y.rows * Y.cols, owner);
    symmetric_from_eigenbasis(rotation->A, Y, X);
    for (int draw = first; mine && draw < end; draw++)
        matrix_transpose(place_in_group(X, rotation->R, draw), saved_frame(rotation, block, draw));
}

void rotate_back(const RotateBack *rotation, DrawBlock block) {
    const int frames = group_frames(rotation->R);
    for (int owner = 0; owner < rotation->sharers.size; owner++) {
        int range[2] = {block.first_draw, block.first_draw + block.count};
        team_broadcast(rotation->sharers, range, sizeof range, owner);
        for (int first = range[0], end; first < range[1]; first = end) {
            const int room = frames - first % frames;
            end = range[1] - first < room ? range[1] : first + room;
            rotate_group(rotation, owner, block, first, end);
        }
    }
}
