"""The sparse algorithm of Beck et al. (2008). It runs on the CPU in Numba, one image at a time, without gradients.

A list of hypotheses is stored place by place as (K * fields, h, w); unused entries have weight 0.
"""
