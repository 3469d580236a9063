"""The priors of du Plessis, Smit and Steinbach (2014): Table 3 and four further shock sizes."""

import numpy as np
import pymc as pm

import pymc_dsge as dsge


def priors() -> None:
    pm.Normal("phi_i", mu=7.694, sigma=1.5)
    pm.Beta("habit", mu=0.65, sigma=0.1)
    pm.Beta("theta_d", mu=0.715, sigma=0.05)
    pm.Beta("theta_mc", mu=0.675, sigma=0.1)
    pm.Beta("theta_mi", mu=0.675, sigma=0.1)
    pm.Beta("theta_x", mu=0.675, sigma=0.1)
    pm.Beta("theta_E", mu=0.675, sigma=0.1)
    pm.Beta("chi_d", mu=0.5, sigma=0.15)
    pm.Beta("chi_mc", mu=0.5, sigma=0.15)
    pm.Beta("chi_mi", mu=0.5, sigma=0.15)
    dsge.InvGamma1("phi_a", mu=0.01, sigma=np.inf)
    pm.Uniform("phi_s", lower=0, upper=1)
    pm.Beta("rho_R", mu=0.8, sigma=0.05)
    pm.Gamma("phi_pi", mu=1.7, sigma=0.15)
    pm.Gamma("phi_dpi", mu=0.3, sigma=0.1)
    pm.Gamma("phi_y", mu=0.25, sigma=0.05)
    pm.Gamma("phi_dy", mu=0.125, sigma=0.05)

    pm.Beta("rho_mu", mu=0.75, sigma=0.1)
    pm.Beta("rho_eps", mu=0.75, sigma=0.1)
    pm.Beta("rho_i", mu=0.75, sigma=0.1)
    pm.Beta("rho_z", mu=0.75, sigma=0.1)
    pm.Beta("rho_c", mu=0.75, sigma=0.1)
    pm.Beta("rho_H", mu=0.75, sigma=0.1)
    pm.Beta("rho_a", mu=0.75, sigma=0.1)
    pm.Beta("rho_d", mu=0.75, sigma=0.1)
    pm.Beta("rho_mc", mu=0.75, sigma=0.1)
    pm.Beta("rho_mi", mu=0.75, sigma=0.1)
    pm.Beta("rho_x", mu=0.75, sigma=0.1)

    dsge.InvGamma1("stderr_e_mu", mu=0.4, sigma=np.inf)
    dsge.InvGamma1("stderr_e_eps", mu=0.7, sigma=np.inf)
    dsge.InvGamma1("stderr_e_i", mu=0.4, sigma=np.inf)
    dsge.InvGamma1("stderr_e_z", mu=0.4, sigma=np.inf)
    dsge.InvGamma1("stderr_e_c", mu=0.4, sigma=np.inf)
    dsge.InvGamma1("stderr_e_H", mu=0.2, sigma=np.inf)
    dsge.InvGamma1("stderr_e_a", mu=0.5, sigma=np.inf)
    dsge.InvGamma1("stderr_e_d", mu=0.3, sigma=np.inf)
    dsge.InvGamma1("stderr_e_mc", mu=0.3, sigma=np.inf)
    dsge.InvGamma1("stderr_e_mi", mu=0.3, sigma=np.inf)
    dsge.InvGamma1("stderr_e_x", mu=0.3, sigma=np.inf)
    dsge.InvGamma1("stderr_e_R", mu=0.15, sigma=np.inf)

    # Not in Table 3
    dsge.InvGamma1("stderr_e_target", mu=0.05, sigma=np.inf)
    dsge.InvGamma1("stderr_e_y_star", mu=0.2417, sigma=np.inf)
    dsge.InvGamma1("stderr_e_pi_star", mu=0.164, sigma=np.inf)
    dsge.InvGamma1("stderr_e_R_star", mu=0.1411, sigma=np.inf)
