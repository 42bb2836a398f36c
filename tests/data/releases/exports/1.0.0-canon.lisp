; Tiling canon of period 8 for 4 voices
; The intervals of the motif (inner rhythm), then of the entries (outer rhythm).
; Last come the pulses on which the two start.
((1 7)
 (2 2 2 2)
 :starts (1 0))
