"""The layouts of statistical offices and of other programs, and the keys that settle doubts."""

import re

import numpy as np
import pytest
import yaml

from tests.data.files import load, load_tables, save
from vaxflow.data import read_contacts, read_population
from vaxflow.errors import InputError

GROUPS = ["0-19", "20-64", "65+"]
BOTH, MALE, FEMALE = [2500, 6000, 1500], [1300, 3000, 600], [1200, 3000, 900]
TWO = "group,population\n0-17,1000\n18+,3000\n"
MATRIX = [[5, 3], [1, 6]]


def table(header, *templates, groups=GROUPS, end=""):
    """For each template, a row for each group: {g}, and its people {b}, men {m} and women {f}."""
    rows = [
        template.format(g=g, b=b, m=m, f=f, k=b / 1000)
        for template in templates
        for g, b, m, f in zip(groups, BOTH, MALE, FEMALE, strict=True)
    ]
    return "\n".join([header, *rows, end])


PLAIN = table("age,population", "{g},{b}")
IN_THOUSANDS = table("age,population", "{g},{k}")
ONE_POPULATION = [
    *(
        table("age;population", "{g};{b}", groups=labels.split("|"))
        for labels in (
            "De 0 a 19 años|De 20 a 64 años|65 y más años",
            "Menores de 20 años|De 20 a menos de 65 años|65 años o más",
            "Moins de 20 ans|20 à 64 ans|65 ans ou plus",
            "0-19 ans|de 20 à moins de 65 ans|65 ans et +",
            "0 a 19 anos|20 a 64 anos|65 anos ou mais",
            "bis unter 20 Jahre|20- bis 64-Jährige|65 Jahre und älter",
            "0 bis 19|20 - 64 Jahre|ab 65",
            "Less than 20 years|From 20 to 64 years|65 years or over",
            "Aged 19 years and under|Aged 20 to 64 years|Aged 65+",
            ".Under 20 years|.20 to 64 years|.65 years and over",
            "Hasta 19 años|Entre 20 y 64 años|Mayores de 64 años",
            "Até 19 anos|20 a 64 anos|Acima de 64 anos",
            "bis 19 Jahre|20-64|65 u. älter",
            "Up to 19|20 through 64|65 and upwards",
            "0 à 19 ans révolus|20-64|65 en adelante",
            "0-19¹|20-64 (2)|65+*",
            "0-19 1)|20-64|65 and over [note 3]",
            "Y0T19|Y20T64|Y_GE65",
            "0-239 months|20-64 yrs|Y_OPEN",
        )
    ),
    table("Edad;Hombres;Mujeres;Ambos sexos", "{g};{m};{f};{b}"),
    table("Grupo de idade;Homens;Mulheres", "{g};{m};{f}"),
    table("edad,H,M", "{g},{m},{f}"),
    *(
        table(f"age;{sexes}", "{g};{m};{f}")
        for sexes in (
            "Varón;Mujer",
            "Garçons;Filles",
            "Niños;Niñas",
            "Población masculina;Población femenina",
            "Männliche Bevölkerung;Weibliche Bevölkerung",
            "männl.;weibl.",
            "mpop;fpop",
        )
    ),
    "age,Male,Female,Unknown\n0-19,1300,1199,1\n20-64,3000,3000,0\n65+,600,900,0",
    table("Age,Total,,Male,,Female,\n,Number,%,Number,%,Number,%", "{g},{b},9,{m},9,{f},9"),
    table("Age,Urban,,Total,\n,Male,Female,Male,Female", "{g},1,2,{m},{f}"),
    "Place,Total,Age group,,\n,,0-19,20-64,65+\nTown,10000,2500,6000,1500",
    "Sex,Age,n\nMale,0-19,1300\n,20-64,3000\n,65+,600\nFemale,0-19,1200\n,20-64,3000\n,65+,900",
    table("Age,n\nMales,4900", "{g},{m}") + table("Females,", "{g},{f}"),
    ",0-19,20-64,65+\n2019,1,2,3\n2020,2500,6000,1500",
    table("Age group 1),Population 2)", "{g},{b}", end="Total 3),10000\n1) Provisional."),
    *(PLAIN + f"{total},10000" for total in ("_T", "Gesamtbevölkerung", "Everybody")),
    PLAIN + "darunter 80 und mehr,400",
    "Population by age\nPublished in 2024\n" + PLAIN,
    table("Altersgruppe;Männer;Frauen;Anteil", "{g};{m};{f};12"),
    table("age,pop_male,pop_female,pop_total,sex ratio", "{g},{m},{f},{b},101"),
    table("age,Male headcount,Female headcount", "{g},{m},{f}"),
    table("Age group,Number,Percent", "{g},{b},33.3"),
    table("Age group,Estimate,Margin of Error", "{g},{b},33"),
    table("Age,pop_2019,pop_2020", "{g},1,{b}"),
    table("Age,X2019,X2020", "{g},1,{b}"),
    table("Age,2019 [YR2019],2020 [YR2020]", "{g},1,{b}"),
    table("Age,31.12.2019,31.12.2020", "{g},1,{b}"),
    table("Age,Males 2019,Females 2019,Males 2020,Females 2020", "{g},1,1,{m},{f}"),
    table(",2019,,2020,\nAge,Male,Female,Male,Female", "{g},1,1,{m},{f}"),
    table("bracket,Population on 1 January", "{g},{b}"),
    table("age,population,pop_2010", "{g},{b},1"),
    table("Datum,age,n", "2010-12-31,{g},1", "2020-12-31,{g},{b}"),
    table("Year of estimate,age,n", "2020,{g},{b}"),
    table("age,headcount,fraction", "{g},{b},0.3"),
    table("age,n,Unit,Power", "{g},{k},Persons,Thousands"),
    table("age,n,Multiplier", "{g},{b},1"),
    PLAIN + "TOTAL EDADES,10000",
    table("Census year,age,count", "2010,{g},1", "2020,{g},{b}"),
    table(
        "Sexo;Edad;Periodo;Total",
        "Total;{g};1 de enero de 2020;{b}",
        "Hombres;{g};1 de enero de 2020;{m}",
    ),
    table("SEXE;AGE;NB", "1;{g};{m}", "2;{g};{f}"),
    table("SEX,AGE,POPEST2020_CIV,POPEST2021_CIV", "0,{g},{b},1", "1,{g},{m},1", "2,{g},{f},1"),
    table("who,age,value", "Men,{g},{m}", "Women,{g},{f}"),
    table("Area,Sex,Age,Value", "Total,Both Sexes,{g},{b}", "Urban,Both Sexes,{g},{m}"),
    table(
        "freq,unit,sex,age,geo,TIME_PERIOD,OBS_VALUE",
        "A:Annual,NR:Number,T:Total,Y:{g},X1:Town,2020,{b}",
    ),
    table("AGE,Age,UNIT_MULT,Unit multiplier,OBS_VALUE", "Y{b},{g},3,Thousands,{k}"),
    table("AGE: Age,UNIT_MULT: Unit multiplier,OBS_VALUE", "Y: {g},3: Thousands,{k}"),
    table("unit,age,values", "THS_PER,{g},{k}"),
    table(
        "REF_DATE,GEO,Gender,Age group,UOM,UOM_ID,SCALAR_FACTOR,VECTOR,COORDINATE,VALUE",
        "2020,Town,Men+,{g},Persons,249,units,v{m},1.2.3,{m}",
        "2020,Town,Women+,{g},Persons,249,units,v{f},1.3.3,{f}",
        "2020,Town,Total - gender,{g},Persons,249,units,v{b},1.1.3,{b}",
        end="2020,Town,Total - gender,Median age,Years,308,units,v1,1.1.9,40.5",
    ),
    *(
        f"{title}\n{IN_THOUSANDS}"
        for title in (
            "Population (en milliers)",
            "Bevölkerung in 1000",
            "Bevölkerung in 1 000",
            "Unidades: Miles de personas",
            "População (mil pessoas)",
            "Unit,Thousand persons",
            "Thousands",
            "(Numbers in thousands. Civilians only)",
            "Population ('000)",
            "# unit: thousands",
            "Population in thousands as of July",
            "Bevölkerung (in Tausenden)",
            "Bevölkerung in 1.000 nach Alter",
            "Población en miles según edad",
            "Population by age - thousands",
            "Population [thousands]",
        )
    ),
    IN_THOUSANDS + "\nNote: figures are in thousands.",
    table("age,population_thousands", "{g},{k}"),
    table("age,PopThousands", "{g},{k}"),
    table("Indicator,age,value", "Population (thousands),{g},{k}"),
    "Region (thousands),0-19,20-64,65+\nTown,2.5,6,1.5",
    "Alter;männlich;weiblich\n;1000;1000\n0-19;1,3;1,2\n20-64;3;3\n65+;0,6;0,9",
    table("age,Population (x 1000)", "{g},{k}"),
    "Rounded to the nearest thousand\n" + PLAIN,
    "Total population: 10 000\n" + PLAIN,
    "Districts of 5,000 people\n" + PLAIN,
    "Villages of 500 - 1000 people\n" + PLAIN,
    "Population of men and women\n" + PLAIN,
    PLAIN + '\nFootnotes:\n1,"Final figures, rebased"\n2,Provisional',
    PLAIN + "__________\n1) As of 31 December 2020.\n© An office, 2021",
    PLAIN + "\nSpecial value\n:,not available",
    PLAIN + "\nLast Updated: 12/19/2023",
    PLAIN + "0-64,8500\n20+,7500\nAll ages,10000\nUnknown,0",
    table("Alter;Insgesamt\n;Anzahl", "{g};{b}"),
    ",,Men,,,Women,,\nCode,Name,0-19,20-64,65+,0-19,20-64,65+\nT1,Town,1300,3000,600,1200,3000,900",
    "place,m0_19,m20_64,m65plus,f0_19,f20_64,f65plus\nTown,1300,3000,600,1200,3000,900",
    "place,Total,pop_0_19,pop_20_64,pop_65_plus,Males\nTown,10000,2500,6000,1500,4900",
    "place,X0.19,X20.64,X65.\nTown,2500,6000,1500",
    "name,sex,0,20,65\nTown,M,1300,3000,600\nTown,F,1200,3000,900",
    "0-19,2500\n20-64,6000\n65+,1500",
    "0-19,25e2\n20-64,6e3\n65+,15e2",
    "0 2500\n20 6000\n65 1500",
    table("sex,age,population", "M,{g},{m}", "F,{g},{f}", end="Total,,10000"),
]


@pytest.mark.parametrize("text", ONE_POPULATION, ids=lambda text: text[:50])
def test_one_population(tmp_path, text):
    dataset = read_population(save(tmp_path / "a.csv", text), year=2020)
    assert dataset.population.data.tolist() == [BOTH]
    assert dataset.group.data.tolist() == GROUPS


@pytest.mark.parametrize(
    ("text", "regions"),
    [
        (
            "ADM1_FR,ADM2_FR,ADM2_PCODE,T_00_19,T_20Plus\nNord,Ash,X1,1,2\nNord,Elm,X2,3,4",
            "Ash Elm",
        ),
        (
            "admin1Name_en,admin2Name_en,admin2Pcode,T_00_19,T_20Plus\nN,Ash,X1,1,2\nN,Ash,X2,3,4",
            "X1 X2",
        ),
        ("region,country,0-19,20+\nEurope,Italy,1,2\nAmericas,Peru,3,4", "Italy Peru"),
        ("REGION,STATE,NAME,0-19,20+\n1,9,Ash,1,2\n1,23,Elm,3,4", "Ash Elm"),
        ("Weiler,Kinder,Erwachsene\nAsh,1,2\nElm,3,4", "Ash Elm"),
        ("Country Code,0-19,20+\nITA,1,2\nPER,3,4", "ITA PER"),
        ("age,Thousand_Oaks,Miles\n0-19,1,3\n20+,2,4", "Thousand_Oaks Miles"),
        ("state,county,0-19,20+\nN,Ash,1,2\nN,Elm,3,4\nN,,4,6", "Ash Elm"),
        ("county,0-19,20+\nTotal North,4,6\nAsh,1,2\nElm,3,4", "Ash Elm"),
        ("admin1Name_fr,admin1Pcode,0-19,20+\nAsh,X1,1,2\nElm,X2,3,4", "Ash Elm"),
        ("age,A1,T_5\n0-19,1,3\n20+,2,4", "A1 T_5"),
        ("age,A,F\n0-19,1,3\n20+,2,4", "A F"),
    ],
)
def test_the_regions(tmp_path, text, regions):
    dataset = read_population(save(tmp_path / "a.csv", text))
    assert dataset.region.data.tolist() == regions.split()
    assert dataset.population.data.tolist() == [[1, 2], [3, 4]]


def rows_of(people):
    return [["Name", *GROUPS], ["Town", *people]]


@pytest.mark.parametrize(
    "sheets",
    [
        {
            "MYE2 - Males": rows_of(MALE),
            "MYE2 - Females": rows_of(FEMALE),
            "Area": [["Name", "km2"], ["Town", 5]],
        },
        {"Notes": [["All figures are in thousands"]], "Data": rows_of([2.5, 6, 1.5])},
        {"Mid-2019": rows_of(MALE), "Mid-2020": rows_of(BOTH), "Contents": [["Table", 1]]},
        {
            name: [["Âge", "Effectif"], *zip(GROUPS, people, strict=True)]
            for name, people in (("Ensemble", BOTH), ("Hommes", MALE), ("Femmes", FEMALE))
        },
    ],
)
def test_sheets_by_sex_or_year(tmp_path, sheets):
    dataset = read_population(save(tmp_path / "a.xlsx", sheets), year=2020)
    assert dataset.population.data.tolist() == [BOTH]


@pytest.mark.parametrize(
    ("content", "people"),
    [
        (table("age,status,origin,n", "{g},A,native,{m}", "{g},A,foreign,{f}"), MALE),
        (table("place,age,de jure,de facto", "Town,{g},{b},{m}"), BOTH),
        (table("age,population,Population", "{g},{b},{m}"), BOTH),
        ({"Table 1": rows_of(BOTH), "Table 2": rows_of(MALE)}, BOTH),
        (
            {
                f"Table {i}": [["age", "n"], *zip(GROUPS, people, strict=True)]
                for i, people in ((1, BOTH), (2, MALE))
            },
            BOTH,
        ),
        (PLAIN + "\nNote: distances are in miles.", BOTH),
        (PLAIN + "\nSource: GDP in millions", BOTH),
        ("By age (%)\nage,Total\n0-19,25\n20-64,60\n65+,15", [25, 60, 15]),
        (table("age,pop19,pop20", "{g},{m},{b}"), MALE),
        (table("Population féminine\nage,population", "{g},{f}"), FEMALE),
        ("place,Total,Age group,,\n,,0-19,20-64,65+\nTown,12000,2500,6000,1500", BOTH),
        (table("sex,age,population", "F,{g},{f}"), FEMALE),
        (table("age,Women", "{g},{f}"), FEMALE),
        (table("Female population by age\nage,population", "{g},{f}"), FEMALE),
        ({"Males": rows_of(MALE)}, MALE),
        (PLAIN + "Total,12000", BOTH),
        (PLAIN + "0-64,9000", BOTH),
        ("place,All ages,0-19,20-64,65+\nTown,12000,2500,6000,1500", BOTH),
        (table("place,age,population", "Town,{g},{b}", end="Total,,12000"), BOTH),
        (table("sex,age,population", "M,{g},{m}", "F,{g},{f}", end="Total,Total,12000"), BOTH),
        (table("age,Male,Female,Total", "{g},{m},{f},{m}"), MALE),
        (table("sex,age,n", "0,{g},{m}", "1,{g},{m}", "2,{g},{f}"), MALE),
        (table("year,age,n", "2010,{g},{m}", "2020,{g},{b}"), BOTH),
    ],
    ids=lambda value: value[:50] if isinstance(value, str) else "",
)
def test_a_refusal_prints_the_key_that_settles_it(tmp_path, content, people):
    path = save(tmp_path / ("a.xlsx" if isinstance(content, dict) else "a.csv"), content)
    with pytest.raises(InputError) as refusal:
        load("table", population=path)
    keys = yaml.safe_load(re.search(r"`(\w+: .*?)`", str(refusal.value))[1])
    assert load("table", population=path, **keys).population.data.tolist() == [people]


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        (
            table("age,origin,n", "{g},native,{m}", "{g},foreign,{f}"),
            {"columns": {"origin": "part"}},
        ),
        (PLAIN + "Unknown,7", {"without": {"age": "Unknown"}}),
        ("age,population\n0+,1\n" + PLAIN, {"skip_rows": 2}),
        (
            table("věk counts", "{g} {b},0").encode("cp1250"),
            {"encoding": "cp1250", "delimiter": " ", "columns": {"věk": "group"}},
        ),
    ],
)
def test_layout_keys(tmp_path, text, layout):
    dataset = load("table", population=save(tmp_path / "a.csv", text), population_layout=layout)
    assert dataset.population.data.tolist() == [BOTH]


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table("age,Population 2015", "{g},{b}"), {"year": 2023}, "no rows for 2023.*2015"),
        (table("census,age,n", "2015,{g},{b}"), {"year": 2023}, "no rows for 2023.*2015"),
        (table("Jahr,age,n", "2015,{g},{b}"), {"year": 2023}, "no rows for 2023.*2015"),
        (table("age,deaths", "{g},{b}"), {}, "no column 'population'"),
        (table("sex,age,n", "0,{g},{m}", "1,{g},{f}"), {}, "sexes 0, 1 are not understood"),
        (table("risk,age,n", "low,{g},{m}", "medium,{g},{f}"), {}, "differ in 'risk'"),
        ("age,value\nMedian age,41", {}, "no groups"),
        (PLAIN + "18+,7700", {}, "overlap"),
        (PLAIN, {"population_layout": {"where": {"sex": "F"}}}, "no column 'sex'"),
        (PLAIN, {"population_layout": {"where": {"age": ["0-19", "20+"]}}}, "does not fit"),
        ("country,0-19,20+\nKenya,26000,26000", {}, "population_in_thousands: true"),
    ],
)
def test_refusals(tmp_path, text, keys, message):
    with pytest.raises(InputError, match=message):
        load("table", population=save(tmp_path / "a.csv", text), **keys)


def test_the_notes_say_how_the_files_were_understood(tmp_path):
    population = table("year,place,age,n", "2020,Town,{g},{b}")
    dataset = load_tables(
        tmp_path,
        "1,1,1\n1,1,1\n1,1,1",
        population,
        matrix_groups=[0, 20, 65],
        accept=["transposed"],
    )
    assert dataset.notes.splitlines() == [
        "Population: 1 region (Town); 3 groups (0-19, 20-64, 65+); year 2020; 10,000 people.",
        "Contacts: 3 groups (0-19, 20-64, 65+); no year stated.",
    ]


def pairs(header, template):
    ages = ("0-17", "18+")
    cells = [(a, b, MATRIX[i][j]) for i, a in enumerate(ages) for j, b in enumerate(ages)]
    return "\n".join([header, *(template.format(*cell) for cell in cells)])


BY_ROW = [
    pairs("age.group,contact.age.group,contacts", "{},{},{}"),
    pairs("age_group_to,age_group_from,contacts", "{1},{0},{2}"),
    pairs("contact_age_band,participant_age_band,value", "{1},{0},{2}"),
    pairs("ego,alter,mean", "{},{},{}"),
    pairs("i,j,m_ij", "{},{},{}"),
    pairs("Var1,Var2,Freq", "{},{},{}"),
    pairs("survey,contact_type,part_age,cont_age,m_est,m_low", "baseline,all,{},{},{},0"),
    '"","X0.17","X18.Inf"\n"0-17",5,3\n"18+",1,6',
    "age,contact.age.group.0-17,contact.age.group.18+\n0-17,5,3\n18+,1,6",
    "age_group,contact_.0.18.,contact_18.\n0-17,5,3\n18+,1,6",
]
TITLED = [
    ",,Age of contact,\n,,0-17,18+\nAge of participant,0-17,5,3\n,18+,1,6",
    ",,age of contact,\nage of participant,,0-17,18+\n,0-17,5,3\n,18+,1,6",
    "participant \\ contact,0-17,18+\n0-17,5,3\n18+,1,6",
    "Âge du participant,0-17,18+\n0-17,5,3\n18+,1,6",
    ",Age of contact,\n,0-17,18+\n0-17,5,3\n18+,1,6",
    "age,contact_0-17,contact_18+\n0-17,5,3\n18+,1,6",
    pairs("participant_age,contact_age,mean", "{},{},{}"),
]


@pytest.mark.parametrize("text", BY_ROW + TITLED)
def test_one_matrix(tmp_path, text):
    assert load_tables(tmp_path, text, TWO).contacts.data.tolist() == [MATRIX]


@pytest.mark.parametrize("text", TITLED)
def test_headings_that_contradict_rows_are_refused(tmp_path, text):
    with pytest.raises(InputError, match="headings mean `rows: participant`"):
        read_contacts(save(tmp_path / "a.csv", text), rows="contact")


@pytest.mark.parametrize(
    "title", ["Contact matrix", ",Contacts per day", ",Mean contacts per participant"]
)
def test_a_title_is_no_axis(tmp_path, title):
    path = save(tmp_path / "a.csv", f"{title}\n,0-17,18+\n0-17,5,1\n18+,3,6")
    assert read_contacts(path, rows="contact").contacts.data.tolist() == [MATRIX]
    assert read_contacts(path).contacts.data[0].T.tolist() == MATRIX


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",0-17,18+,<NA>\n0-17,5,3,1\n18+,1,6,1", "column '<NA>'"),
        (",0-17,18+\n0-17,5,3\n18+,1,6\nNA,1,1", "'NA'"),
        (",0-17,18+\n0-17,NA,3\n18+,NA,6", "row 2, column '0-17'.*missing"),
        (",0-17,18+\n0-17,,\n18+,1,6", "row 2.*missing"),
        (",0-17,18+\n0-17,5,3\n18+,NA,NA", "row 3.*missing"),
    ],
)
def test_missing_contacts_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_contacts(save(tmp_path / "a.csv", text))


@pytest.mark.parametrize("name", ["{}", "Peru_{}", "contacts_matrix_{}_2020"])
@pytest.mark.parametrize("workbook", [False, True])
def test_a_matrix_for_each_setting(tmp_path, name, workbook):
    parts = {
        name.format("home"): [[1, 3], [1, 2]],
        name.format("other_locations"): [[4, 0], [0, 4]],
    }
    path = save(tmp_path / "a.xlsx", parts) if workbook else tmp_path / "all"
    for stem, matrix in {} if workbook else parts.items():
        save(path / f"{stem}.csv", matrix)
    dataset = read_contacts(path)
    assert dataset.contacts.data.tolist() == [MATRIX]
    assert dataset.setting.data.tolist() == ["home", "other"]


@pytest.mark.parametrize(
    "matrix", ["5000,3000\n3000,18000", "250,150\n50,300", "5e-7,3e-7\n1e-7,6e-7"]
)
def test_what_cannot_be_mean_contacts_is_refused(tmp_path, matrix):
    with pytest.raises(InputError, match=r"contacts a day.*`contact_values: totals`"):
        load_tables(tmp_path, matrix, TWO)


def test_totals_of_contacts_are_divided_or_declared_to_be_means(tmp_path):
    totals = load_tables(tmp_path, "5000,3000\n3000,18000", TWO, contact_values="totals")
    assert totals.contacts.data.tolist() == [MATRIX]
    means = load_tables(tmp_path, "250,150\n50,300", TWO, contact_values="means")
    np.testing.assert_array_equal(means.contacts[0], 50 * np.array(MATRIX))


def by_place(**people):
    return [["Name", *GROUPS], *([name, *np.ravel(own).tolist()] for name, own in people.items())]


@pytest.mark.parametrize("order", [1, -1])
def test_regions_that_add_up_others_are_read_only_when_named(tmp_path, order):
    ash, elm, oak, fir = np.array([BOTH, MALE, [1100, 2900, 950], [900, 800, 700]])
    north, south = ash + elm, oak + fir
    header, *rows = by_place(
        Land=north + south, North=north, Ash=ash, Elm=elm, South=south, Oak=oak, Fir=fir
    )
    path = save(tmp_path / "a.csv", [header, *rows[::order]])
    dataset = read_population(path)
    assert dataset.region.data.tolist() == ["Ash", "Elm", "Oak", "Fir"][::order]
    assert all(name in dataset.warnings for name in ("Land", "North", "South"))
    assert read_population(path, ["North"]).population.data.tolist() == [north.tolist()]


def test_scaled_copies_of_a_population_are_all_regions(tmp_path):
    rows = by_place(**{name: np.multiply(BOTH, i) for i, name in enumerate("ABC", 1)})
    assert read_population(save(tmp_path / "a.csv", rows)).region.data.tolist() == [*"ABC"]


def test_districts_of_one_name_are_told_apart_by_their_province(tmp_path):
    text = "province,district,0-19,20+\nN,Central,1,2\nN,Elm,3,4\nS,Central,5,7\nS,Oak,6,9"
    regions = read_population(save(tmp_path / "a.csv", text)).region.data.tolist()
    assert regions == ["Central (N)", "Elm", "Central (S)", "Oak"]


@pytest.mark.parametrize(
    ("names", "wanted"),
    [
        (["Mid Devon", "Mid Sussex"], False),
        (["Addu", "Male City"], False),
        (["Oslo_2020", "Wuhan_2019"], False),
        (["Wuhan_2019", "Wuhan_2020"], True),
        (["Addu", "Malé"], True),
    ],
)
def test_a_files_whole_name_is_its_region(tmp_path, names, wanted):
    for name in names:
        save(tmp_path / f"{name}.csv", PLAIN)
    assert read_population(tmp_path, names if wanted else None).region.data.tolist() == names


def test_a_country_is_its_files_region_whatever_year_follows(tmp_path):
    for name in ("Nauru-2020", "Tuvalu-2020"):
        save(tmp_path / f"{name}.csv", PLAIN)
    assert read_population(tmp_path).region.data.tolist() == ["Nauru", "Tuvalu"]


def test_files_that_all_name_one_sex_are_refused(tmp_path):
    for name in ("Ash_females", "Elm_females"):
        save(tmp_path / f"{name}.csv", PLAIN)
    with pytest.raises(InputError, match="one sex only"):
        read_population(tmp_path)


def test_a_population_titled_for_another_year_is_refused(tmp_path):
    path = save(tmp_path / "a.csv", "Population by age, 2015\n\n" + PLAIN)
    with pytest.raises(InputError, match=r"names 2015.*skip_rows: 2"):
        load("table", population=path, year=2023)
    dataset = load("table", population=path, year=2023, population_layout={"skip_rows": 2})
    assert dataset.population.data.tolist() == [BOTH]


def test_a_sheet_of_something_else_is_refused_with_the_sheet_to_read(tmp_path):
    sheets = {name: [["age", name], *zip(GROUPS, BOTH, strict=True)] for name in ("n", "deaths")}
    with pytest.raises(InputError, match='sheet: "n"'):
        read_population(save(tmp_path / "a.xlsx", sheets))


@pytest.mark.parametrize(
    "text",
    [
        ",Total,0-17,18+\nTotal,15,6,9\n0-17,8,5,3\n18+,7,1,6",
        "Rows: participants; columns: contacts\n,0-17,18+\n0-17,5,3\n18+,1,6",
        "part_age,cont_age,m_est,c_est\n0-17,0-17,5,9\n0-17,18+,3,9\n18+,0-17,1,9\n18+,18+,6,9",
    ],
)
def test_what_stands_around_a_matrix_is_left_out(tmp_path, text):
    assert read_contacts(save(tmp_path / "a.csv", text)).contacts.data.tolist() == [MATRIX]


def test_a_matrix_beside_its_sample_sizes_is_refused_with_the_key(tmp_path):
    text = "age,n,0-17,18+\n0-17,120,5,3\n18+,300,1,6"
    with pytest.raises(InputError) as refusal:
        load_tables(tmp_path, text, TWO)
    keys = yaml.safe_load(re.search(r"`(\w+: .*?)`", str(refusal.value))[1])
    assert load_tables(tmp_path, text, TWO, **keys).contacts.data.tolist() == [MATRIX]


@pytest.mark.parametrize(
    "corner", ["Rows: age of contact; columns: age of participant\n", "Alter der Kontaktperson"]
)
def test_words_that_contradict_rows_are_refused(tmp_path, corner):
    with pytest.raises(InputError, match="`rows: contact`"):
        read_contacts(save(tmp_path / "a.csv", f"{corner},0-17,18+\n0-17,5,2\n18+,2,6"))
