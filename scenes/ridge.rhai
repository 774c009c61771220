// Ridges: turn the creases upside down and sharpen them.
// Try: adjust `offset`, set `feedback` to 0, and switch on `frost`.

param("octaves", 4);
let offset = param("offset", 0.9, 0.5, 1.5);
let feedback = param("feedback", 1.0, 0.0, 2.0);
let size = param("size", 3.0, 1.0, 12.0);
let frost = param("frost", false);

// Each octave adds (offset - abs(simplex)) squared. Feedback strengthens it
// where the octave before was high, so detail gathers on the crests.
let p = pos * size;
let f = ridge(p, #{ offset: offset, feedback: feedback });

if frost { (0.8 * f).palette("ice") } else { f }
