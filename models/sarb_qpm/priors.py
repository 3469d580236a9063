"""Priors for the shock sizes, which de Jager, Johnston and Steinbach (2015) do not report.

Each has its calibration as its mean and no finite variance. The coefficients stay calibrated, as in the paper.
"""

import numpy as np

import pymc_dsge as dsge


def priors() -> None:
    dsge.InvGamma1("stderr_e_core", mu=0.16, sigma=np.inf)
    dsge.InvGamma1("stderr_e_ad", mu=0.5, sigma=np.inf)
    dsge.InvGamma1("stderr_e_pet", mu=3.6, sigma=np.inf)
    dsge.InvGamma1("stderr_e_food", mu=2, sigma=np.inf)
    dsge.InvGamma1("stderr_e_ygap", mu=0.35, sigma=np.inf)
    dsge.InvGamma1("stderr_e_cls", mu=0.6, sigma=np.inf)
    dsge.InvGamma1("stderr_e_R", mu=0.1, sigma=np.inf)
    dsge.InvGamma1("stderr_e_r_bar", mu=0.02, sigma=np.inf)
    dsge.InvGamma1("stderr_e_tau", mu=0.08, sigma=np.inf)
    dsge.InvGamma1("stderr_e_s", mu=3, sigma=np.inf)
    dsge.InvGamma1("stderr_e_z_bar", mu=0.5, sigma=np.inf)
    dsge.InvGamma1("stderr_e_xi", mu=0.6, sigma=np.inf)
    dsge.InvGamma1("stderr_e_ca", mu=1, sigma=np.inf)
    dsge.InvGamma1("stderr_e_tot", mu=2, sigma=np.inf)
    dsge.InvGamma1("stderr_e_tot_bar", mu=1, sigma=np.inf)
    dsge.InvGamma1("stderr_e_ygap_star", mu=0.3, sigma=np.inf)
    dsge.InvGamma1("stderr_e_y_bar_star", mu=0.05, sigma=np.inf)
    dsge.InvGamma1("stderr_e_pi_star", mu=0.05, sigma=np.inf)
    dsge.InvGamma1("stderr_e_pi_p_star", mu=1, sigma=np.inf)
    dsge.InvGamma1("stderr_e_unc_star", mu=0.6, sigma=np.inf)
    dsge.InvGamma1("stderr_e_R_star", mu=0.06, sigma=np.inf)
    dsge.InvGamma1("stderr_e_r_bar_star", mu=0.02, sigma=np.inf)
    dsge.InvGamma1("stderr_e_tau_star", mu=0.06, sigma=np.inf)
    dsge.InvGamma1("stderr_e_oil", mu=12, sigma=np.inf)
    dsge.InvGamma1("stderr_e_nec", mu=6, sigma=np.inf)
