"""The words of headings. Each key is what its spellings mean; a key of several words is for their abbreviations.

A word that is listed here rules a column out of every role that does not allow it. So the list also has words that
no role wants, such as `error`: they tell `Porosity error` from a porosity.
"""

_DEPTHS = {
    "depth": "depth depths dept dep dpth tdep profundidade profundidad profondeur prof tiefe teufe dybde diepte "
    "глубина 深度 عمق العمق",
    "md": "md mdepth ah ahd alonghole mdkb mdrkb mdrt mdbrt mddf 井深 测深 斜深",
    "measured": "measured meas medida along",
    "datum": "kb rkb rt brt df drf bdf bgl bsf gl below rig floor kelly bushing rotary table",
    "top": "top tops topo tope toit bovenkant upper start кровля 顶深 顶界 顶",
    "from": "from",
    "bottom": "bottom base bot btm bott onderkant lower end to подошва 底深 底界 底",
    "tvd": "tvd tv tvdss tvdkb tvdrt tvdmsl tvss ss sstvd subsea msl amsl asl bsl nap z elevation elev altitude "
    "垂深 海拔",
    "log": "log logs logger loggers wireline wl",
    "shifted": "shifted corrected corr adjusted adj matched",
    "driller": "driller drillers drilled drilling drill dd original orig uncorrected unshifted raw",
    "index": "index idx",
    "plane": "plane",
    "centre": "centre center centered centred mid middle midpoint",
}
_NAMES = {
    "well": "well wells wellbore borehole drillhole wlb uwi uwbi bhid dhid poco pozo puits bohrung brønn "
    "скважина скв 井号 井名 چاه بئر البئر",
    "hole": "hole bore",
    "api": "api",
    "lease": "lease licence license permit site field",
    "name": "name names nm label nome nombre nom navn имя название 名称 نام اسم",
    "id": "id ident identifier identification code cd number num no nr unique common legal номер",
    "formation": "formation formations fm form formacao formacion пласт свита 层位 地层 سازند",
    "surface": "surface horizon horizons marker markers горизонт",
    "zone": "zone zones zona layer interval",
    "pick": "pick picks picked piking picking",
    "unit": "unit units uom ouom",
    "strat": "strat stratigraphy stratigraphic lithostrat lithostratigraphy lithostratigraphic geologic geological",
    "member": "member mbr group grp",
    "name top": "topn",
    "top md": "topt cort",
    "bottom md": "topb corb",
}
_ANGLES = {
    "deviation": "deviation dev devi devim devn sdev sdevm inclination inc incl incli inclin innm drift zenith "
    "inclinacao inclinacion зенит зенитный 井斜 井斜角",
    "angle": "angle angles ang угол",
    "azimuth": "azimuth azimuths azimut azimute azim azi azm az azmth bearing азимут 方位 方位角",
    "direction": "direction dir dirn",
    "hole azimuth": "hazi hazim haz",
    "hole deviation": "hdev",
    "true": "true tru tn истинный",
    "grid": "grid gn",
    "magnetic": "magnetic mag mn магнитный",
    "north": "north",
    "survey": "survey station",
    "apparent": "apparent app appar relative rel",
    "dip": "dip dips mergulho buzamiento pendage 倾角",
    "magnitude": "magnitude",
    "dip direction": "ddir 倾向",
    "strike": "strike 走向",
    "right": "rhr right",
    "left": "lhr left",
    "quadrant": "quadrant quad",
    "true dip": "dptr tdip",
    "true azimuth": "dpaz tazi tazim",
    "apparent dip": "dpap adip",
    "apparent azimuth": "dpaa aazi aazim",
}
_PICKS = {
    "type": "type types category kind tipo",
    "class": "class classification",
    "feature": "feature structure",
    "fracture": "fracture fractures frac",
    "status": "status",
    "comment": "comment comments note notes remark remarks description desc",
    "quality": "quality qual confidence",
    "aperture": "aperture",
    "hydraulic": "hydraulic",
    "hydraulic aperture": "fva fvah",
    "visible": "visible",
    "range": "range ranges",
    "height": "height length",
    "opening": "opening awidth",
    "tilt": "tilt",
}
_CORE = {
    "core": "core cores plug plugs sample samples lab laboratory rca routine керн 岩心",
    "porosity": "porosity porosities por poro poros phi ø φ porosidade porosidad porosite porositat "
    "porositaet porositeit пористость кп 孔隙度 تخلخل",
    "total porosity": "phit",
    "effective porosity": "phie",
    "core porosity": "cpor cphi",
    "permeability": "permeability permeabilities perm permeab permeabilidade permeabilidad permeabilite "
    "permeabilitat permeabilitaet permeabiliteit kmd проницаемость кпр 渗透率 تراوایی",
    "k": "k",
    "horizontal": "horizontal horizontale parallel horiz hor horz h 水平",
    "vertical": "vertical verticale vertikal vertikale perpendicular perp vert ver v 垂直",
    "gas": "gas air helium he nitrogen n2 boyle boyles",
    "liquid": "liquid liq brine",
    "klinkenberg": "klinkenberg klink klinken inf",
    "ambient": "ambient amb",
    "stressed": "stress stressed overburden ob nob nobp ncs confining confined net insitu",
    "total": "total tot",
    "effective": "effective eff",
    "absolute": "absolute abs",
    "max": "max maximum",
    "across": "90deg",
    "permeability horizontal": "kh khor permh hperm permx kx",
    "permeability vertical": "kv kva kav kvg kvl kvert kver permv vperm permz kz",
    "permeability horizontal max": "kmax",
    "permeability horizontal across": "k90 permy ky",
    "permeability absolute": "kabs",
    "permeability gas": "ka kg kair kgas",
    "permeability klinkenberg": "kl kinf kklink",
    "permeability horizontal gas": "kha khg kah",
    "permeability horizontal klinkenberg": "khl",
    "core permeability": "corek cperm",
    "core permeability horizontal": "ckh",
    "core permeability horizontal gas": "ckha ckhg",
    "core permeability horizontal klinkenberg": "ckhl ckhk",
    "core permeability vertical": "ckv ckva ckvg ckvl",
    "mobility": "mobility mob",
    "drawdown": "drawdown",
    "pressure": "pressure pres press",
    "formation pressure": "pform",
    "m": "m",
    "core m": "corem",
    "cementation": "cementation",
    "exponent": "exponent exp archie",
    "factor": "factor",
    "ff": "ff frf f",
    "resistivity": "resistivity",
    "ri": "ri",
    "sw": "sw",
    "saturation": "saturation sat",
    "water": "water",
}
_OF_NO_ROLE = {
    "restored": "restored",
    "error": "error err uncertainty unc sd std stdev stddev sigma tolerance residual",
    "change": "shift offset diff difference delta correction change increment step rate gradient ratio anisotropy "
    "dls dogleg build turn closure section vs convergence declination",
    "logarithm": "log10 ln lg",
    "time": "time twt owt date age",
    "place": "x y easting northing east latitude longitude lat lon ns ew",
    "size": "thickness thick isopach width diameter dia size radius volume weight area spacing",
    "statistic": "min minimum mean average avg count cutoff flag qc cumulative cum rank",
    "model": "predicted prediction pred model modelled modeled prognosis prognosed forecast expected planned "
    "plan estimated calc",
    "other log": "nmr neutron density sonic grain bulk gamma gr",
    "other k": "potassium k2o feldspar fsp spar modulus thermal",
    "part": "vug vugs vuggy vugular secondary micro macro microporosity macroporosity",
    "other thing": "oil mud casing shoe bit tool toolface pad hydrostatic capillary reference ref source interpreter "
    "author operator company colour color symbol dataset temperature lithology pole poles updip up plunge",
}
_FILLERS = "of in the at and s value values actual final data law hand rule de da do"

MEANINGS: dict[str, tuple[str, ...]] = {
    spelling: tuple(meaning.split())
    for group in (_DEPTHS, _NAMES, _ANGLES, _PICKS, _CORE)
    for meaning, spellings in group.items()
    for spelling in spellings.split()
}
MEANINGS |= {spelling: (spelling,) for spellings in _OF_NO_ROLE.values() for spelling in spellings.split()}
MEANINGS |= dict.fromkeys(_FILLERS.split(), ())
