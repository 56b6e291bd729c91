/** Sounds codewords as chords in the octave from middle C. */

/** @type {{context: AudioContext, timer: number, onStop: () => void} | null} */
let playing = null;

export const isPlaying = () => playing !== null;

export function stop() {
  if (!playing) return;
  const { context, timer, onStop } = playing;
  playing = null;
  clearInterval(timer);
  context.close();
  onStop();
}

/**
 * @param {number} seconds The length of a frame.
 * @param {() => number | null} next Gives each codeword in turn, and null at the end.
 * @param {() => void} onStop
 */
export function play(seconds, next, onStop) {
  stop();
  const context = new AudioContext();
  const voices = Array.from({ length: 12 }, (_, pitchClass) => {
    const tone = new OscillatorNode(context, { type: "triangle", frequency: 440 * 2 ** ((pitchClass - 9) / 12) });
    const volume = new GainNode(context, { gain: 0 });
    tone.connect(volume).connect(context.destination);
    tone.start();
    return volume.gain;
  });
  const step = () => {
    const codeword = next();
    if (codeword === null) return stop();
    for (const [pitchClass, gain] of voices.entries()) {
      gain.setTargetAtTime(codeword & (2048 >> pitchClass) ? 0.08 : 0, context.currentTime, 0.015);
    }
  };
  playing = { context, timer: setInterval(step, 1000 * seconds), onStop };
  step();
}
