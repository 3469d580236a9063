"""The priors of Smets and Wouters (2007), Tables 1A and 1B."""

import pymc as pm

import pymc_dsge as dsge


def priors() -> None:
    pm.Normal("adjustment_cost", mu=4, sigma=1.5)
    pm.Normal("sigma_c", mu=1.5, sigma=0.375)
    pm.Beta("habit", mu=0.7, sigma=0.1)
    pm.Beta("xi_w", mu=0.5, sigma=0.1)
    pm.Normal("sigma_l", mu=2, sigma=0.75)
    pm.Beta("xi_p", mu=0.5, sigma=0.1)
    pm.Beta("iota_w", mu=0.5, sigma=0.15)
    pm.Beta("iota_p", mu=0.5, sigma=0.15)
    pm.Beta("psi", mu=0.5, sigma=0.15)
    pm.Normal("phi_p", mu=1.25, sigma=0.125)
    pm.Normal("r_pi", mu=1.5, sigma=0.25)
    pm.Beta("smoothing", mu=0.75, sigma=0.1)
    pm.Normal("r_y", mu=0.125, sigma=0.05)
    pm.Normal("r_dy", mu=0.125, sigma=0.05)
    pm.Gamma("pi_bar", mu=0.625, sigma=0.1)
    pm.Gamma("discount_rate", mu=0.25, sigma=0.1)
    pm.Normal("l_bar", mu=0, sigma=2)
    pm.Normal("gamma_bar", mu=0.4, sigma=0.1)
    pm.Normal("alpha", mu=0.3, sigma=0.05)

    pm.Beta("rho_a", mu=0.5, sigma=0.2)
    pm.Beta("rho_b", mu=0.5, sigma=0.2)
    pm.Beta("rho_g", mu=0.5, sigma=0.2)
    pm.Beta("rho_i", mu=0.5, sigma=0.2)
    pm.Beta("rho_r", mu=0.5, sigma=0.2)
    pm.Beta("rho_p", mu=0.5, sigma=0.2)
    pm.Beta("rho_w", mu=0.5, sigma=0.2)
    pm.Beta("mu_p", mu=0.5, sigma=0.2)
    pm.Beta("mu_w", mu=0.5, sigma=0.2)
    pm.Normal("rho_ga", mu=0.5, sigma=0.25)

    dsge.InvGamma1("stderr_e_a", mu=0.1, sigma=2)
    dsge.InvGamma1("stderr_e_b", mu=0.1, sigma=2)
    dsge.InvGamma1("stderr_e_g", mu=0.1, sigma=2)
    dsge.InvGamma1("stderr_e_i", mu=0.1, sigma=2)
    dsge.InvGamma1("stderr_e_R", mu=0.1, sigma=2)
    dsge.InvGamma1("stderr_e_p", mu=0.1, sigma=2)
    dsge.InvGamma1("stderr_e_w", mu=0.1, sigma=2)
