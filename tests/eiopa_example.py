"""The example in EIOPA's workbook "RFR extrapolation and VA calculation" of 19 May 2026. The figures are EIOPA's.

They were read in the extract test/data/eiopa_2026.toml of the repository JuliaActuary/FinanceModels.jl.
"""

MATURITIES = [*range(1, 14), 15, 20, 25, 30, 40, 50]
SWAP_RATES = [
    *(0.02176, 0.022621, 0.023795, 0.0248, 0.02569, 0.02651, 0.02732, 0.028, 0.028631, 0.02927),
    *(0.02979, 0.03027, 0.030779, 0.03143, 0.03233, 0.0325, 0.032431, 0.03206, 0.03131),
]
WEIGHTS = [0] * 14 + [0.33, 0.12, 0.48, 0.04, 0.03]
CRA = 0.001
FORWARDS = {None: 0.03224887127830391, "up": 0.040470233120777376, "down": 0.01012239603613221}

# Each curve's volatility adjustment and shock. cssr is the curve with the notional adjustment.
CURVES = {
    "basic": (0, None),
    "cssr": (0.0085, None),
    "va": (0.0034, None),
    "up": (0, "up"),
    "up_va": (0.0034, "up"),
    "down": (0, "down"),
    "down_va": (0.0034, "down"),
}
YEARS = [1, 9, 14, 17, 20, 21, 30, 50, 100, 150]
PRINTED = {
    "basic": [0.02076, 0.02793, 0.03073, 0.03155, 0.03209, 0.03212, 0.03235, 0.0326, 0.0328, 0.03287],
    "cssr": [0.02944, 0.03667, 0.03949, 0.04032, 0.04086, 0.04061, 0.03878, 0.03661, 0.03481, 0.03421],
    "va": [0.02423, 0.03142, 0.03423, 0.03506, 0.0356, 0.03552, 0.03492, 0.0342, 0.0336, 0.0334],
    "up": [0.05482, 0.04806, 0.04984, 0.04957, 0.04891, 0.04853, 0.04547, 0.04144, 0.03798, 0.03682],
    "up_va": [0.05841, 0.05162, 0.05341, 0.05314, 0.05248, 0.05198, 0.04808, 0.04306, 0.0388, 0.03736],
    "down": [-0.00288, 0.01093, 0.01141, 0.01091, 0.01105, 0.01106, 0.01353, 0.01953, 0.02543, 0.02745],
    "down_va": [0.00051, 0.01437, 0.01485, 0.01434, 0.01448, 0.01438, 0.01605, 0.02112, 0.02623, 0.02798],
}


def rounding(curve):
    """Half of the last digit. EIOPA adds the adjustment to its rounded basic curve, so that two are rounded twice."""
    return (1.01e-5 if curve in ("cssr", "va") else 0.5e-5) + 1e-12
