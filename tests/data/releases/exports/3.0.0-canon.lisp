; Tiling canon of period 8 for 4 voices
; The intervals of the motif (inner rhythm), then of the entries (outer rhythm).
; The motif starts at pulse 1 and the entries at pulse 0. Intervals cannot say so, and the file keeps that only as a comment.
; vuza canon: n = 8; A = {1, 2}; B = {0, 2, 4, 6}
((1 7)
 (2 2 2 2))
