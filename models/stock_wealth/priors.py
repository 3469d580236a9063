"""The priors of Paetz and Gupta (2014): Table 1, its second numbers read as standard deviations."""

import pymc as pm

import pymc_dsge as dsge


def priors(variant: str = "wealth_effects") -> None:
    if variant not in ("wealth_effects", "standard"):
        raise dsge.DSGEError(f"variant must be wealth_effects or standard; got {variant!r}.")
    if variant == "wealth_effects":
        pm.Beta("xi", mu=0.33, sigma=0.05)
        pm.Normal("phi_q", mu=0, sigma=1)
    pm.Beta("theta_p", mu=0.5, sigma=0.2)
    pm.Beta("theta_w", mu=0.5, sigma=0.2)
    pm.Beta("tau_p", mu=0.5, sigma=0.2)
    pm.Beta("tau_w", mu=0.5, sigma=0.2)
    pm.Gamma("varphi", mu=1, sigma=0.5)
    pm.Beta("alpha", mu=0.5, sigma=0.2)
    pm.Beta("phi_r", mu=0.5, sigma=0.2)
    pm.Gamma("phi_pi", mu=1.5, sigma=0.2)
    pm.Gamma("phi_y", mu=0.5, sigma=0.2)

    pm.Beta("rho_a", mu=0.5, sigma=0.2)
    pm.Beta("rho_p", mu=0.5, sigma=0.2)
    pm.Beta("rho_w", mu=0.5, sigma=0.2)
    pm.Beta("chi_p", mu=0.3, sigma=0.15)
    pm.Beta("chi_w", mu=0.3, sigma=0.15)
    pm.Beta("rho_y_star", mu=0.5, sigma=0.2)
    pm.Beta("rho_r", mu=0.5, sigma=0.2)
    pm.Beta("rho_nu", mu=0.5, sigma=0.2)
    pm.Beta("rho_eta", mu=0.5, sigma=0.2)
    pm.Beta("rho_g", mu=0.5, sigma=0.2)

    for shock in ("e_a", "e_p", "e_w", "e_nu", "e_y_star", "e_r", "e_eta", "e_g"):
        dsge.InvGamma1(f"stderr_{shock}", mu=0.001, sigma=2)
