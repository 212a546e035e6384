/* Predictor-corrector path tracking. Included once for each instruction set.
 *
 * The parameters are to + g (from - to), where g runs from 1 to 0 on an arc. Each lane follows its
 * own path at its own pace, and takes up the next path when it is done. */
#include "corrector.h"

typedef struct {
    const sd_system *system;
    int index, kind;
    int moving; /* how many of the parameters change */
    cv end[SD_MAX_PARAMETERS], dp[SD_MAX_PARAMETERS], p[SD_MAX_PARAMETERS];
} homotopy;

static void move_to(homotopy *h, cv g)
{
    for (int i = 0; i < h->moving; i++)
        h->p[i] = cv_add_mul(h->end[i], g, h->dp[i]);
}

static void evaluate(const homotopy *h, const cv *x, cv *step, cv *tangent)
{
    run_kernel(h->index, h->kind, x, h->p, h->dp, step, tangent);
}

static void set_up(homotopy *h, int index, const sd_route *route)
{
    sd_complex dp[SD_MAX_PARAMETERS] = {0};
    const sd_system *system = h->system = &sd_systems[index];
    for (int i = 0; i < system->parameters; i++)
        dp[i] = route->from[i] - route->to[i];
    h->index = index;
    h->kind = kernel_for(system, route->from, dp);
    h->moving = h->kind == POSE_ONLY ? 2 * system->coordinates : system->parameters;
    if (route->pivoted)
        h->kind = PIVOTED;
    spread(h->end, route->to, h->moving);
    spread(h->dp, dp, system->parameters);
    spread(h->p, route->from, system->parameters);
}

static cv arc(lanes remaining, double bend)
{
    return (cv){remaining, bend * remaining * (1.0 - remaining)};
}

/* The classical Runge-Kutta step from g0 to g1. It leaves the parameters at g1. */
static void predict(homotopy *h, cv g0, cv g1, const cv *x, const cv *tangent, cv *predicted)
{
    const int n = h->system->unknowns;
    const cv whole = cv_sub(g1, g0), half = cv_scale(whole, 0.5), sixth = cv_scale(whole, 1.0 / 6);
    cv trial[SD_MAX_UNKNOWNS], unused[SD_MAX_UNKNOWNS], k[3][SD_MAX_UNKNOWNS];
    for (int stage = 0; stage < 3; stage++) {
        if (stage != 1)
            move_to(h, stage ? g1 : cv_add(g0, half));
        for (int i = 0; i < n; i++)
            trial[i] = cv_add_mul(x[i], stage < 2 ? half : whole, stage ? k[stage - 1][i] : tangent[i]);
        evaluate(h, trial, unused, k[stage]);
    }
    for (int i = 0; i < n; i++) {
        const cv middle = cv_scale(cv_add(k[0][i], k[1][i]), 2);
        predicted[i] = cv_add_mul(x[i], sixth, cv_add(cv_add(tangent[i], k[2][i]), middle));
    }
}

/* By what factor a step missed its aims, squared, from its two squared corrections. */
static double miss(double first, double second, double care)
{
    if (!(first + second < INFINITY))
        return INFINITY;
    const double predicted = first / sd_square(SD_PREDICTION * care);
    if (second < sd_square(SD_NOISE))
        return predicted;
    const double contracted = second / (first * sd_square(SD_CONTRACTION * care));
    return predicted > contracted ? predicted : contracted;
}

/* The error grows as the step's fifth power; the fourth root is cheaper and serves as well. */
static double growth(double missed)
{
    const double factor = 0.95 / sqrt(sqrt(sqrt(missed)));
    return factor < 0.2 ? 0.2 : factor > 3 ? 3 : factor;
}

static void first_tangents(homotopy *h, int count, const sd_root *roots,
                           sd_complex (*tangents)[SD_MAX_UNKNOWNS], sd_work *work)
{
    const int n = h->system->unknowns;
    cv x[SD_MAX_UNKNOWNS], unused[SD_MAX_UNKNOWNS], tangent[SD_MAX_UNKNOWNS];
    spread(x, roots[0].x, n);
    for (int first = 0; first < count; first += SD_LANES) {
        for (int lane = 0; lane < SD_LANES && first + lane < count; lane++)
            put(x, lane, roots[first + lane].x, n);
        evaluate(h, x, unused, tangent);
        for (int lane = 0; lane < SD_LANES && first + lane < count; lane++)
            get(tangent, lane, tangents[first + lane], n);
        work->kernel_lanes += SD_LANES;
    }
}

static void track(int index, const sd_route *route, int count, sd_root *roots, sd_work *work)
{
    homotopy h;
    sd_complex tangents[SD_MAX_ROOTS][SD_MAX_UNKNOWNS];
    cv x[SD_MAX_UNKNOWNS], tangent[SD_MAX_UNKNOWNS], step[SD_MAX_UNKNOWNS];
    cv next_x[SD_MAX_UNKNOWNS], next_tangent[SD_MAX_UNKNOWNS];
    lanes weight[SD_MAX_UNKNOWNS], remaining = all(1), goal = all(1);
    double pace[SD_LANES] = {0};
    int path[SD_LANES], steps[SD_LANES] = {0}, started = 0;

    set_up(&h, index, route);
    const int n = h.system->unknowns;
    first_tangents(&h, count, roots, tangents, work);
    spread(x, roots[0].x, n);
    spread(tangent, roots[0].x, n); /* any finite numbers do for an idle lane */
    for (int lane = 0; lane < SD_LANES; lane++)
        path[lane] = -1;

    /* Every pass spends a step of some path, so there are at most count * route->steps. */
    for (int finished = 0; finished < count;) {
        for (int lane = 0; lane < SD_LANES; lane++) {
            if (path[lane] < 0 && started < count) {
                put(x, lane, roots[started].x, n);
                put(tangent, lane, tangents[started], n);
                path[lane] = started++;
                LANE(remaining, lane) = 1;
                pace[lane] = route->first_step;
                steps[lane] = 0;
            }
            const double left = LANE(remaining, lane);
            if (1.1 * pace[lane] >= left) /* stretch, rather than leave a sliver */
                pace[lane] = left;
            LANE(goal, lane) = left - pace[lane];
        }
        predict(&h, arc(remaining, route->bend), arc(goal, route->bend), x, tangent, next_x);
        weigh(h.system, next_x, weight);
        evaluate(&h, next_x, step, next_tangent);
        const lanes first = correct(next_x, step, weight, n);
        evaluate(&h, next_x, step, next_tangent);
        const lanes second = correct(next_x, step, weight, n);
        work->kernel_lanes += 5 * SD_LANES;

        for (int lane = 0; lane < SD_LANES; lane++) {
            if (path[lane] < 0)
                continue;
            const double missed = miss(LANE(first, lane), LANE(second, lane), route->care);
            if (missed < sd_square(SD_OVERSHOOT)) {
                LANE(remaining, lane) = LANE(goal, lane);
            } else {
                sd_complex kept[SD_MAX_UNKNOWNS];
                get(x, lane, kept, n);
                put(next_x, lane, kept, n);
                get(tangent, lane, kept, n);
                put(next_tangent, lane, kept, n);
            }
            pace[lane] *= growth(missed);
            const int arrived = LANE(remaining, lane) == 0;
            if (++steps[lane] == route->steps || arrived || pace[lane] < SD_SHORTEST_STEP) {
                sd_root *root = &roots[path[lane]];
                get(next_x, lane, root->x, n);
                root->error = arrived ? sqrt(LANE(second, lane)) : INFINITY;
                root->remaining = LANE(remaining, lane);
                work->steps += steps[lane];
                path[lane] = -1;
                pace[lane] = 0;
                finished++;
            }
        }
        for (int i = 0; i < n; i++) {
            x[i] = next_x[i];
            tangent[i] = next_tangent[i];
        }
    }
    work->paths += count;
    const int kind = route->pivoted ? PIVOTED_PRECISE : kernel_for(h.system, route->to, NULL);
    refine_by(kind, index, route->to, count, roots, work);
}
