#include "sampler/hmc/step_size.h"

#include <math.h>

/* Above the 0.65 that is best for leapfrog on a normal target, since the two-stage integrator
 * accepts more at its best step, and a posterior has places narrower than its average. */
static const double TARGET_ACCEPTANCE = 0.83;

/* The metric makes the target about as wide as a standard normal, where no longer step helps. */
static const double LONGEST = 1.5;

StepSize step_size_start(double guess) {
    return (StepSize){.current = guess, .mean_log = log(guess)};
}

/* A gain that falls as count^-DECAY, with DECAY between 1/2 and 1, makes the steps converge. */
static const double FIRST_GAIN = 0.8, DECAY = 0.6;

/* An acceptance above the target says little of how much too short the step is. So the count rises
 * only with those below it, which are about this share once the step is right (after Kesten 1958).
 */
static const double SHARE_BELOW = 0.4;

void step_size_update(StepSize *step_size, double acceptance) {
    const double count = step_size->updates + 1;
    const double gain = FIRST_GAIN / pow(count + 1, DECAY);
    const double next = step_size->current * exp(gain * (acceptance - TARGET_ACCEPTANCE));
    step_size->current = fmin(next, LONGEST);
    step_size->mean_log += 2 / (count + 1) * (log(step_size->current) - step_size->mean_log);
    step_size->updates += acceptance < TARGET_ACCEPTANCE ? 1 / SHARE_BELOW : 0;
}

double step_size_settled(const StepSize *step_size) {
    return exp(step_size->mean_log);
}
