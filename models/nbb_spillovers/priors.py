"""The priors of Houssa, Mohimont and Otrok (2019): Tables 7 and 8, before the endogenous prior multiplies them."""

import pymc as pm

import pymc_dsge as dsge


def priors(variant: str = "baseline") -> None:
    _foreign()
    if variant == "foreign_block":
        return
    _domestic()
    if variant == "commodities_consumed":
        pm.Beta("sigma_c_star", mu=0.41, sigma=0.1)
    if variant == "two_trade_shocks":
        dsge.InvGamma1("stderr_e_x", mu=0.5, sigma=0.5)
        pm.Beta("corr_e_xm_e_x", mu=0.5, sigma=0.2)
    else:
        dsge.InvGamma1("stderr_export_growth", mu=1, sigma=1)
        dsge.InvGamma1("stderr_import_growth", mu=1, sigma=1)
    if variant not in ("no_inputs", "allv"):
        pm.Beta("sigma_n", mu=0.5, sigma=0.1)
    if variant not in ("no_finance", "allv"):
        dsge.InvGamma1("stderr_e_L", mu=0.2, sigma=0.2)
        pm.Beta("rho_L", mu=0.8, sigma=0.05)
        dsge.InvGamma1("phi_nw", mu=0.05, sigma=0.025)
        pm.Beta("omega_k", mu=0.14, sigma=0.1)
        pm.Beta("omega_b", mu=0.22, sigma=0.05)
    if variant not in ("no_mining", "allv"):
        dsge.InvGamma1("stderr_e_hp", mu=0.5, sigma=0.5)
        pm.Beta("rho_hp", mu=0.8, sigma=0.1)
        if variant != "exogenous_supply":
            pm.Beta("sigma_p", mu=0.5, sigma=0.1)


def _foreign() -> None:
    for shock in ("e_b", "e_i", "e_g", "e_h", "e_d", "e_w", "e_p"):
        dsge.InvGamma1(f"stderr_{shock}_star", mu=0.5, sigma=0.5)
    dsge.InvGamma1("stderr_e_R_star", mu=0.2, sigma=0.2)
    dsge.InvGamma1("stderr_e_L_star", mu=0.2, sigma=0.2)

    for name in ("rho_b_star", "rho_i_star", "rho_g_star", "rho_h_star", "rho_L_star"):
        pm.Beta(name, mu=0.8, sigma=0.1)
    pm.Beta("rho_d_star", mu=0.5, sigma=0.1)
    pm.Beta("rho_mp_star", mu=0.33, sigma=0.1)

    pm.Beta("sigma_p_star", mu=0.13, sigma=0.1)
    pm.Beta("xi_star", mu=0.65, sigma=0.05)
    pm.Beta("kappa_w_star", mu=0.5, sigma=0.05)
    pm.Beta("xi_w_star", mu=0.7, sigma=0.05)
    pm.Beta("habit_star", mu=0.7, sigma=0.05)
    pm.Beta("rho_r_star", mu=0.85, sigma=0.1)
    pm.Gamma("tau_pi_star", mu=1.75, sigma=0.1)
    pm.Gamma("tau_dy_star", mu=0.25, sigma=0.1)
    dsge.InvGamma1("phi_nw_star", mu=0.05, sigma=0.025)
    pm.Gamma("phi_i_star", mu=3.5, sigma=1)
    pm.Beta("delta_p_star", mu=0.05, sigma=0.025)


def _domestic() -> None:
    for shock in ("e_xm", "e_m", "e_b", "e_i", "e_h", "e_d", "e_w"):
        dsge.InvGamma1(f"stderr_{shock}", mu=0.5, sigma=0.5)
    dsge.InvGamma1("stderr_e_uip", mu=0.2, sigma=0.2)
    dsge.InvGamma1("stderr_e_R", mu=0.2, sigma=0.2)

    for name in ("rho_uip", "rho_xm", "rho_b", "rho_i", "rho_h"):
        pm.Beta(name, mu=0.8, sigma=0.1)
    for name in ("ma_xm", "rho_m", "rho_d"):
        pm.Beta(name, mu=0.5, sigma=0.1)

    for name in ("xi_d", "xi_m", "xi_x", "xi_w", "kappa_w"):
        pm.Beta(name, mu=0.65, sigma=0.05)
    pm.Beta("xi_e", mu=0.5, sigma=0.25)
    pm.Normal("phi_i", mu=3.5, sigma=1)
    pm.Beta("habit", mu=0.7, sigma=0.05)
    dsge.InvGamma1("eta_f", mu=1.5, sigma=1)
    dsge.InvGamma1("eta_c", mu=1.5, sigma=1)
    pm.Beta("rho_r", mu=0.8, sigma=0.05)
    pm.Normal("tau_pi", mu=1.75, sigma=0.1)
    pm.Normal("tau_ds", mu=0.125, sigma=0.025)
    pm.Normal("tau_dy", mu=0.25, sigma=0.1)
    pm.Beta("sigma_d", mu=0.5, sigma=0.1)
