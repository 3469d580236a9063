"""The priors of Rudolf and Zurlinden (2014), Table 2."""

import pymc as pm

import pymc_dsge as dsge


def shock_size(shock: str, scale: float) -> None:
    """Table 2's "mean" and "stdv." of an inverse gamma are its scale and its 4 degrees of freedom."""
    dsge.InvGamma1(f"stderr_{shock}", s=4 * scale**2, nu=4)


def priors(variant: str = "baseline") -> None:
    pm.Beta("xi_H", mu=0.75, sigma=0.05)
    pm.Beta("xi_F", mu=0.75, sigma=0.05)
    pm.Beta("kappa_H", mu=0.5, sigma=0.1)
    pm.Beta("kappa_F", mu=0.5, sigma=0.1)
    pm.Beta("habit", mu=0.7, sigma=0.05)
    pm.Gamma("sigma", mu=1.5, sigma=0.1)
    pm.Gamma("varphi", mu=1.0, sigma=0.1)
    pm.Gamma("eta", mu=1.0, sigma=0.1)
    if variant == "uip_christiano":
        pm.Gamma("phi_i", mu=1.1, sigma=0.1)
    elif variant != "uip_standard":
        pm.Beta("phi_S", mu=0.4, sigma=0.1)
    pm.Beta("rho_R", mu=0.8, sigma=0.05)
    pm.Gamma("psi_pi", mu=1.5, sigma=0.05)
    pm.Gamma("psi_y", mu=0.5, sigma=0.05)
    pm.Gamma("psi_dy", mu=0.2, sigma=0.05)

    pm.Beta("xi_star", mu=0.75, sigma=0.05)
    pm.Beta("kappa_star", mu=0.5, sigma=0.1)
    pm.Beta("habit_star", mu=0.7, sigma=0.05)
    pm.Gamma("sigma_star", mu=1.5, sigma=0.1)
    pm.Gamma("varphi_star", mu=1.0, sigma=0.1)
    pm.Beta("rho_R_star", mu=0.8, sigma=0.1)
    pm.Gamma("psi_pi_star", mu=1.5, sigma=0.1)
    pm.Gamma("psi_y_star", mu=0.25, sigma=0.1)
    pm.Gamma("psi_dy_star", mu=0.2, sigma=0.1)

    for name in ("rho_T", "rho_Gd", "rho_T_star", "rho_G_star"):
        pm.Beta(name, mu=0.8, sigma=0.1)
    for name in ("rho_A", "rho_phi", "rho_mH", "rho_mF", "rho_m_star", "rho_oil"):
        pm.Beta(name, mu=0.5, sigma=0.1)

    for shock in ("e_T", "e_T_star"):
        shock_size(shock, 0.2)
    for shock in ("e_A", "e_Gd", "e_phi", "e_mH", "e_mF", "e_R", "e_G_star", "e_m_star", "e_R_star", "e_oil"):
        shock_size(shock, 0.5)

    if variant != "traded_only":
        pm.Beta("xi_N", mu=0.75, sigma=0.05)
        pm.Beta("kappa_N", mu=0.5, sigma=0.1)
        pm.Gamma("nu", mu=1.0, sigma=0.1)
        pm.Beta("rho_mN", mu=0.5, sigma=0.1)
        shock_size("e_mN", 0.5)
