"""Sheet music: a score, and a part for each player.

bars       The notes, rests and beams of one bar.
staff      The key signature, the clef and the accidentals.
cues       What a player hears before an entry, and the bars of rest between.
page       The size of the staves.
measures   One staff, as MusicXML.
musicxml   The whole file.
engraving  The MusicXML as pages of SVG and as PDF, with the extra `score`.
"""
