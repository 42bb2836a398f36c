// From the times of some taps to a rhythm and its tempo.
//
// Taps fit many readings: at twice the tempo, every gap is twice as many pulses. So each tempo gets
// a cost, and the least wins. It grows with the misfit of the taps, with gaps of many pulses, and
// with the distance from the tempo that is expected. The weights were chosen on simulated taps.

const [SLOWEST, FASTEST] = [24, 320];
const STEADIEST = 0.008; // seconds by which even a steady hand is off
const USUAL_GAP = 4; // pulses; a longer one is suspect, unless the tempo is the reader's own
const WEIGHT = { longGap: 4, away: 1.2, awayFromOwn: 60, notOwn: 1.5 };

/** `pulse` is how many make a whole note. The tempo `expected` `isOwn` if the reader set it. */
export function tempoOf(times, pulse, expected, isOwn) {
  const gaps = gapsOf(times);

  function cost(tempo) {
    const seconds = 240 / (tempo * pulse);
    const steps = stepsOf(gaps, seconds);
    const misfit = sum(gaps.map((gap, k) => (gap - steps[k] * seconds) ** 2)) / gaps.length;
    // A short pulse fits any taps, so the misfit counts for more there. One gap goes to the tempo.
    const fit = ((gaps.length - 1) / 2) * Math.log((misfit + STEADIEST ** 2) / Math.sqrt(seconds));
    const away = Math.log(tempo / expected) ** 2;
    const long = sum(steps.map((step) => Math.log(Math.max(1, step / USUAL_GAP))));
    const free = WEIGHT.longGap * long + WEIGHT.away * away;
    return fit + (isOwn ? Math.min(WEIGHT.awayFromOwn * away, WEIGHT.notOwn + free) : free);
  }

  if (!gaps.length) return expected;
  const tempos = Array.from({ length: FASTEST - SLOWEST + 1 }, (_, k) => SLOWEST + k);
  return tempos.reduce((best, tempo) => (cost(tempo) < cost(best) ? tempo : best), expected);
}

/** The first tap is pulse 0, and no two share a pulse. */
export function onsetsOf(times, pulse, tempo) {
  const onsets = [0];
  for (const step of stepsOf(gapsOf(times), 240 / (tempo * pulse)))
    onsets.push(onsets.at(-1) + step);
  return onsets;
}

function gapsOf(times) {
  return times.slice(1).map((time, k) => time - times[k]);
}

function stepsOf(gaps, seconds) {
  return gaps.map((gap) => Math.max(1, Math.round(gap / seconds)));
}

function sum(numbers) {
  return numbers.reduce((total, each) => total + each, 0);
}
