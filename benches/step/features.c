/* A step that uses a feature, over the plain Split4 step. */
#include "common/kernel.h"
#include "step/sections.h"
#include "step/table.h"

static const char *const LINE_AND_CUBE[] = {"4096", "64x64x64"};

static Workload plain_step(const Problem *problem) {
    return F64.kg3_step(problem, stable_stepping(problem, KG3_METHOD_SPLIT4));
}

void split6(void) {
    static const struct {
        const char *shape;
        double goal;
    } ROWS[] = {{"200", 2.6}, {"4096", 1.8}, {"65536", 1.8}, {"256x256", 1.8}, {"64x64x64", 1.8}};
    print_heading("A Split6 step ÷ a Split4 step", "grid | Split4, µs | Split6, µs | ratio | goal");
    for (size_t i = 0; i < COUNT(ROWS); i++) {
        Problem problem = problem_on(ROWS[i].shape);
        Workload sixth = F64.kg3_step(&problem, stable_stepping(&problem, KG3_METHOD_SPLIT6));
        printf("| %s |", ROWS[i].shape);
        print_at_most(compare(plain_step(&problem), sixth), ROWS[i].goal);
        printf(" %.1f |\n", ROWS[i].goal);
        problem_free(&problem);
    }
}

/* A repetition is a long series, so that what the controller does only now and then is counted. */
void outputs(void) {
    static const char *const SHAPES[] = {"200", "4096"};
    print_heading("kg3_integrate to output times 0.001 apart, with the tolerance 1e-8",
                  "grid | step, µs | output interval, µs | ratio");
    for (size_t i = 0; i < COUNT(SHAPES); i++) {
        Problem problem = problem_on(SHAPES[i]);
        Stepping series = stable_stepping(&problem, KG3_METHOD_SPLIT4);
        series.h = 1e-3;
        series.steps = 500;
        series.tolerance = 1e-8;
        double seconds[2];
        workloads_time(cpu_clock(), EFFORT,
                       (Workload[]){plain_step(&problem), F64.kg3_step(&problem, series)}, 2,
                       seconds);
        double interval = seconds[1] / (double)series.steps;
        printf("| %s |", SHAPES[i]);
        print_microseconds(seconds[0]);
        print_microseconds(interval);
        printf(" %.2f |\n", interval / seconds[0]);
        problem_free(&problem);
    }
}

void uniform(void) {
    static const long STEPS[] = {1, 16};
    Problem general = problem_on("64x64x64"), flat = problem_on("64x64x64");
    for (size_t i = 0; i < flat.points; i++) flat.profile[i] = -1;
    print_heading("Split4 with a uniform mass ÷ with a general one, 64³ points",
                  "steps in a call | general, µs | uniform, µs | ratio, goal 0.25");
    for (size_t i = 0; i < COUNT(STEPS); i++) {
        Stepping stepping = stable_stepping(&general, KG3_METHOD_SPLIT4);
        stepping.steps = STEPS[i];
        printf("| %ld |", STEPS[i]);
        print_at_most(compare(F64.kg3_step(&general, stepping), F64.kg3_step(&flat, stepping)),
                      0.25);
        printf("\n");
    }
    problem_free(&general);
    problem_free(&flat);
}

static void room_for_a_cubic_force(kg3_config *config) {
    config->max_profiles++;
    config->max_terms++;
}

static void add_a_cubic_force(void *solver, size_t points) {
    kernel_check(kg3_set_power_law(solver, kernel_add_steady(solver, points, -1), 3));
}

static void laws_row(const char *shape, bool has_fast_term) {
    enum { LINEAR_MASS, CUBIC, SINE_GORDON, WORKLOADS };
    Problem problem = problem_on(shape);
    if (!has_fast_term) problem.term_count = 1;
    Stepping cubic = stable_stepping(&problem, KG3_METHOD_SPLIT4);
    cubic.configure = room_for_a_cubic_force;
    cubic.prepare = add_a_cubic_force;
    Workload workloads[WORKLOADS] = {
        [LINEAR_MASS] = plain_step(&problem), [CUBIC] = F64.kg3_step(&problem, cubic)};
    problem.law = SINE;
    workloads[SINE_GORDON] = plain_step(&problem);
    problem_free(&problem);

    double seconds[WORKLOADS];
    workloads_time(cpu_clock(), EFFORT, workloads, WORKLOADS, seconds);
    printf("| %s | %s |", shape, has_fast_term ? "static and fast" : "static");
    print_microseconds(seconds[LINEAR_MASS]);
    print_at_most(seconds[CUBIC] / seconds[LINEAR_MASS], 1.3);
    print_at_most(seconds[SINE_GORDON] / seconds[LINEAR_MASS], 1.7);
    printf("\n");
}

void laws(void) {
    print_heading("A nonlinear step ÷ a linear one",
                  "grid | terms | linear, µs | mass and ψ³, goal 1.3 | sine-Gordon, goal 1.7");
    for (size_t i = 0; i < COUNT(LINE_AND_CUBE); i++) {
        laws_row(LINE_AND_CUBE[i], false);
        laws_row(LINE_AND_CUBE[i], true);
    }
}

void components(void) {
    print_heading("A step of φ⁴/4 + φ²χ² ÷ two steps of one quartic field",
                  "grid | one field, µs | two fields, µs | ratio, goal 1.3");
    for (size_t i = 0; i < COUNT(LINE_AND_CUBE); i++) {
        Grid grid = grid_of(LINE_AND_CUBE[i]);
        Problem one = quartic(grid, CUBE), two = quartic(grid, TWO_FIELDS);
        printf("| %s |", LINE_AND_CUBE[i]);
        print_at_most(compare(plain_step(&one), plain_step(&two)) / 2, 1.3);
        printf("\n");
        problem_free(&one);
        problem_free(&two);
    }
}

static void room_for_layers(kg3_config *config) { config->absorber = 1; }
static void room_for_a_background(kg3_config *config) { config->background = 1; }

static void add_layers(void *solver, size_t points) {
    const double widths[] = {3, 3, 3, 3, 3, 3};
    kernel_check(kg3_set_absorber(solver, widths, points > 4096 ? 6 : 2));
}

static void add_a_background(void *solver, size_t points, bool is_curved) {
    double *ramp = allocate(points, sizeof *ramp);
    for (size_t i = 0; i < points; i++) ramp[i] = 0.1 * (double)i / (double)points;
    kernel_check(kg3_set_background(solver, ramp, is_curved ? ramp : NULL, points));
    free(ramp);
}

static void add_a_twist(void *solver, size_t points) { add_a_background(solver, points, false); }
static void add_a_curve(void *solver, size_t points) { add_a_background(solver, points, true); }

void edges(void) {
    enum { PLAIN, LAYERS, TWIST, CURVE, WORKLOADS };
    print_heading("A driven sine-Gordon step with edges ÷ without",
                  "grid | plain, µs | layers, goal 1.6 | background, goal 1.15 | with a Laplacian");
    for (size_t i = 0; i < COUNT(LINE_AND_CUBE); i++) {
        Problem problem = problem_on(LINE_AND_CUBE[i]);
        problem.law = SINE;
        Workload workloads[WORKLOADS];
        for (int w = 0; w < WORKLOADS; w++) {
            Stepping stepping = stable_stepping(&problem, KG3_METHOD_SPLIT4);
            if (w != PLAIN) {
                stepping.configure = w == LAYERS ? room_for_layers : room_for_a_background;
                stepping.prepare = w == LAYERS ? add_layers : w == TWIST ? add_a_twist : add_a_curve;
            }
            workloads[w] = F64.kg3_step(&problem, stepping);
        }
        problem_free(&problem);
        double seconds[WORKLOADS];
        workloads_time(cpu_clock(), EFFORT, workloads, WORKLOADS, seconds);
        printf("| %s |", LINE_AND_CUBE[i]);
        print_microseconds(seconds[PLAIN]);
        for (int w = LAYERS; w < WORKLOADS; w++)
            print_at_most(seconds[w] / seconds[PLAIN], w == LAYERS ? 1.6 : 1.15);
        printf("\n");
    }
}
