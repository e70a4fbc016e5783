defaults:
  - beck2010
  - _self_

name: beck2010_barberpole
description: The same with the appendix's parameters for the barber pole (Beck & Neumann 2010)

areas:
  mt_contrast:
    inhibition: 1.0  # H of the table's second row

connections:
  v1_endstop_to_mt:
    gain: 2.0  # G of the table's second row
