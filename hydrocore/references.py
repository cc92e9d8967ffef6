"""The sources of the methods, each written once. A field that we could not confirm is left out."""

from dataclasses import dataclass


@dataclass(frozen=True, order=True)
class Reference:
    full: str
    short: str  # as it is cited in a sentence


def in_full(*references: Reference) -> str:
    return " ".join(reference.full for reference in dict.fromkeys(references))


APPLING = Reference(
    "Appling, A.P., Hall, R.O., Yackulic, C.B. and Arroita, M. (2018). Overcoming equifinality: leveraging long time "
    "series for stream metabolism estimation. Journal of Geophysical Research: Biogeosciences 123(2), 624–645. "
    "doi:10.1002/2017JG004140.",
    "Appling et al. 2018",
)
ASAHI = Reference(
    "Kawara, O., Morita, K. and Ioki, M. A study on characteristics of water quality and pollutant loads in the Asahi "
    "River. In Japanese.",
    "Kawara, Morita and Ioki",
)
BOOTSTRAP = Reference(
    "Hirsch, R.M., Archfield, S.A. and De Cicco, L.A. (2015). A bootstrap method for estimating uncertainty of water "
    "quality trends. Environmental Modelling & Software 73, 148–166. doi:10.1016/j.envsoft.2015.07.017.",
    "Hirsch et al. 2015",
)
CHOQUETTE = Reference(
    "Choquette, A.F., Hirsch, R.M., Murphy, J.C., Johnson, L.T. and Confesor, R.B. (2019). Tracking changes in "
    "nutrient delivery to western Lake Erie: approaches to compensate for variability and trends in streamflow. "
    "Journal of Great Lakes Research 45(1), 21–39. doi:10.1016/j.jglr.2018.11.012.",
    "Choquette et al. 2019",
)
COHN = Reference(
    "Cohn, T.A., DeLong, L.L., Gilroy, E.J., Hirsch, R.M. and Wells, D.K. (1989). Estimating constituent loads. Water "
    "Resources Research 25(5), 937–942.",
    "Cohn et al. 1989",
)
COMPOSITE = Reference(
    "Aulenbach, B.T. and Hooper, R.P. (2006). The composite method: an improved method for stream-water solute load "
    "estimation. Hydrological Processes 20, 3029–3047. doi:10.1002/hyp.6147.",
    "Aulenbach and Hooper 2006",
)
DUAN = Reference(
    "Duan, N. (1983). Smearing estimate: a nonparametric retransformation method. Journal of the American Statistical "
    "Association 78(383), 605–610. doi:10.1080/01621459.1983.10478017.",
    "Duan 1983",
)
FERGUSON = Reference(
    "Ferguson, R.I. (1986). River loads underestimated by rating curves. Water Resources Research 22(1), 74–76.",
    "Ferguson 1986",
)
GAUSSIAN_PROCESSES = Reference(
    "Rasmussen, C.E. and Williams, C.K.I. (2006). Gaussian Processes for Machine Learning. MIT Press.",
    "Rasmussen and Williams 2006",
)
LLOYD = Reference(
    "Lloyd, C.E.M., Freer, J.E., Johnes, P.J. and Collins, A.L. (2016). Testing an improved index for analysing storm "
    "discharge–concentration hysteresis. Hydrology and Earth System Sciences 20, 625–632.",
    "Lloyd et al. 2016",
)
LADSON = Reference(
    "Ladson, A.R., Brown, R., Neal, B. and Nathan, R. (2013). A standard approach to baseflow separation using the "
    "Lyne and Hollick filter. Australian Journal of Water Resources 17(1), 25–34. doi:10.7158/W12-028.2013.17.1.",
    "Ladson and others 2013",
)
LYNE_HOLLICK = Reference(
    "Lyne, V. and Hollick, M. (1979). Stochastic time-variable rainfall-runoff modelling. Hydrology and Water "
    "Resources Symposium, Institution of Engineers Australia, Perth.",
    "Lyne and Hollick 1979",
)
THOMPSON = Reference(
    "Thompson, S.E. and others (2011). Relative dominance of hydrologic versus biogeochemical factors on solute export "
    "across impact gradients. Water Resources Research 47. doi:10.1029/2010WR009605.",
    "Thompson et al. 2011",
)
VAUGHAN = Reference(
    "Vaughan, M.C.H. and others (2017). High-frequency dissolved organic carbon and nitrate measurements reveal "
    "differences in storm hysteresis and loading in relation to land cover and seasonality. Water Resources Research "
    "53, 5345–5363. doi:10.1002/2017WR020491.",
    "Vaughan et al. 2017",
)
KAWARA = Reference(
    "Kawara, O. L-Q曲線による汚濁負荷量算定における補正係数の必要性について [On the need for a correction factor in "
    "loads from L–Q curves]. In Japanese.",
    "Kawara",
)
KENDALL = Reference(
    "Hirsch, R.M. and Slack, J.R. (1984). A nonparametric trend test for seasonal data with serial dependence. Water "
    "Resources Research 20(6), 727–732. doi:10.1029/WR020i006p00727.",
    "Hirsch and Slack 1984",
)
LOADEST = Reference(
    "Runkel, R.L., Crawford, C.G. and Cohn, T.A. (2004). Load Estimator (LOADEST): a FORTRAN program for estimating "
    "constituent loads in streams and rivers. U.S. Geological Survey Techniques and Methods 4-A5.",
    "Runkel et al. 2004",
)
MATSUO = Reference(
    "Matsuo, T. and Yotsukura, N. An estimation of reaeration coefficient in natural streams by spectral analysis of "
    "time series data. In Japanese, received 2 October 1980.",
    "Matsuo and Yotsukura",
)
REGIONAL = Reference(
    "流域特性を考慮した流送能力型汚濁流出モデルの開発 [A model of pollutant runoff by transport capacity and catchment "
    "characteristics] (1991). 水質汚濁研究 14(6), 385–393. In Japanese.",
    "水質汚濁研究 14(6), 1991",
)
SEN = Reference(
    "Sen, P.K. (1968). Estimates of the regression coefficient based on Kendall's tau. Journal of the American "
    "Statistical Association 63(324), 1379–1389. doi:10.1080/01621459.1968.10480934.",
    "Sen 1968",
)
SUGAWARA = Reference(
    "Sugawara, M. (1979). Automatic calibration of the tank model. Hydrological Sciences Bulletin 24(3), 375–388. "
    "doi:10.1080/02626667909491876.",
    "Sugawara 1979",
)
SURROGATE = Reference(
    "Rasmussen, P.P., Gray, J.R., Glysson, G.D. and Ziegler, A.C. (2009). Guidelines and procedures for computing "
    "time-series suspended-sediment concentrations and loads from in-stream turbidity-sensor and streamflow data. "
    "U.S. Geological Survey Techniques and Methods 3-C4.",
    "Rasmussen et al. 2009",
)
TIN = Reference(
    "Tin, M. (1965). Comparison of some ratio estimators. Journal of the American Statistical Association, 294–307.",
    "Tin 1965",
)
WRTDS = Reference(
    "Hirsch, R.M., Moyer, D.L. and Archfield, S.A. (2010). Weighted regressions on time, discharge, and season "
    "(WRTDS), with an application to Chesapeake Bay river inputs. Journal of the American Water Resources "
    "Association 46(5), 857–880. doi:10.1111/j.1752-1688.2010.00482.x.",
    "Hirsch et al. 2010",
)
WRTDS_KALMAN = Reference(
    "Zhang, Q. and Hirsch, R.M. (2019). River water-quality concentration and flux estimation can be improved by "
    "accounting for serial correlation through an autoregressive model. Water Resources Research 55(11), 9705–9723. "
    "doi:10.1029/2019WR025338.",
    "Zhang and Hirsch 2019",
)
YOSHIDA = Reference(
    "Yoshida, M., Murakami, T., Yoshikawa, S. and Fujihara, S. A method for evaluating continuous daily discharge, "
    "loads of N, P, and inorganic ions in a watershed on the Shimanto River basin, Shikoku, Japan. In Japanese. "
    "doi:10.24514/00001648.",
    "Yoshida et al.",
)
