defaults:
  - beck2010_paper
  - _self_

name: beck2010_barberpole_paper
description: beck2010_paper with the appendix's second row, for the barber pole (Beck & Neumann 2010)

areas:
  mt_contrast:
    inhibition: 9.06  # searched; H of the table's second row is 1

connections:
  v1_endstop_to_mt:
    gain: 12.5  # searched, then lowered by hand; that row's G over F is 0.04
