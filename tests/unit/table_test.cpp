#include "numerics/io/table_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"

#include <fmt/format.h>
#include <gtest/gtest.h>

namespace parareal {
namespace {

using Numbers = std::vector<double>;

/// Reads `text` as a table file named "f", and returns the series in `column`, or in the default column.
Series series_of(const std::string& text, const std::string& column = "") {
  const LoadedFile file{"f", decoded(text)};
  const TableFile table(file);
  return table.series(table.column_for(column));
}

/// Returns the error message with which the table in `text` is refused, or "accepted".
std::string refusal(const std::string& text, const std::string& column = "") {
  try {
    (void)series_of(text, column);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

/// Returns `text` with every occurrence of `from` replaced by `to`.
std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Returns a table, given with commas and decimal points, in the many forms in which spreadsheets and editors save it.
std::vector<std::string> savings_of(const std::string& text) {
  const std::string german = replaced(replaced(text, ",", ";"), ".", ",");
  const std::string tabbed = replaced(text, ",", "\t");
  std::string wide = "\xff\xfe";
  std::ranges::for_each(tabbed, [&](char c) { wide += {c, '\0'}; });
  return {text,
          german,
          tabbed,
          wide,
          "\xef\xbb\xbf" + replaced(text, "\n", "\r\n"),
          replaced(text, "\n", "\r"),
          replaced(text, "\n", ",,,\n\n"),
          replaced(text, ",", " , "),
          "sep=;\n" + german,
          replaced(tabbed, ".", ","),
          '"' + replaced(replaced(replaced(text, ",", "\",\""), "\n", "\"\n\""), ".", ",") + '"',
          lowered(text)};
}

TEST(Tables, ReadTheSameHoursInAnyForm) {
  const std::vector<std::pair<std::string, std::string>> files{
      {"0,-1.5\n3600,2\n7200,3.25\n", ""},
      {"time,air\n2024-02-29 23:00,-1.5\n2024-03-01T00:00:00Z,2\n2024-03-01 02:00:00+01:00,3.25\n", "AIR"},
      {"LOCATION,here,-,-,x,1,45.0,8.0,1,250\nDATA PERIODS,1,1,Data,Monday,1/1,12/31\n2018,1,31,24,60,A7,-1.5,9\n"
       "2007,2,1,1,60,A7,2,9\n2007,2,1,2,60,A7,3.25,9\n",
       ""},
      {"700001,PLACE,XX,-5.0,36.1,-79.9,273\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),Dry-bulb source\n"
       "01/31/1988,23:00,0,-1.5,A\n01/31/1988,24:00,0,2,A\n02/01/1996,01:00,0,3.25,A\n",
       ""},
      {"Latitude (decimal degrees): "
       "45.0\nmonth,year\n1,2018\n2,2007\n3,2009\n4,2013\ntime(UTC),RH,T2m\n20180131:2300,90,-1.5\n"
       "20070201:0000,91,2\n20070201:0100,92,3.25\n\nT2m: 2-m air temperature\nCopyright 2001-2024\n",
       ""},
      {"Plot Title: 7\n#,Date Time,Temp,Stopped\n1,12/31/13 11:00:00 PM,-1.5\n2,01/01/14 12:00:00 AM,2\n3,01/01/14 "
       "01:00:00 AM,3.25,Logged\n",
       "Temp"},
      {"TOA5,site,CR1000,123\nTIMESTAMP,RECORD,Tair\nTS,RN,Deg C\n,,Avg\n2020-05-01 10:00:00,0,-1.5\n2020-05-01 "
       "11:00:00,1,2\n2020-05-01 12:00:00,2,3.25\n",
       "Tair"},
      {"Year,Month,Day,Hour,Minute,Wind,Temperature\n2019,6,30,22,30,1,-1.5\n2019,6,30,23,30,1,2\n2019,7,1,0,30,1,3."
       "25\n",
       ""},
      {"station,date,value\n44,2019063023,-1.5\n44,2019070100,2\n44,2019070101,3.25\n", ""},
      {"Start,2020-05-01 "
       "09:00\ntime,date,air\n23:00,30-Apr-20,-1.5\n00:00,1-May-20,2\n01:00,1-May-20,3.25\nMean,,1.25\n",
       "3"},
      {"date (DD/MM/YYYY),air\n01/02/2020 23:00,-1.5\n02/02/2020 00:00,2\n02/02/2020 01:00,3.25\n", ""},
      {"air,remark,time\n-1.5,,2020-05-01 10:00\n2,rain,2020-05-01 11:00\n3.25,,2020-05-01 12:00\n", ""},
      {"date,air\n43952.5,-1.5\n43952.54166667,2\n43952.58333333,3.25\n", ""},
      {"time (mm:ss),air\n00:00,-1.5\n60:00,2\n120:00,3.25\n", ""},
      {"Jahr,Monat,Tag,Stunde,Luft\n2020,1,1,1,-1.5\n2020,1,1,2,2\n2020,1,1,3,3.25\n", ""},
      {"when,air\n01/02/2020 10:00,-1.5\n01/02/2020 10:60,2\n01/02/2020 12:00,3.25\n", ""}};
  for (const auto& [text, column] : files) {
    for (const std::string& saved : savings_of(text)) {
      ASSERT_EQ(refusal(saved, column), "accepted") << saved;
      const Series series = series_of(saved, column);
      EXPECT_EQ(series.arguments, (Numbers{0, 3600, 7200})) << saved;
      EXPECT_EQ(series.values, (Numbers{-1.5, 2, 3.25})) << saved;
      EXPECT_EQ(series.warnings, std::vector<std::string>{}) << saved;
    }
  }
  for (const char* text : {"# t  air\n  0  -1,5\n3600\t2\n7200 3,25",
                           "stamp air\n31.12.2020 23:00 -1.5\n31.12.2020 24:00 2\n1.1.2021 1:00 3.25"}) {
    EXPECT_EQ(series_of(text, "air").at(5400), 2.625) << text;
  }
  EXPECT_EQ(series_of("t;x;\xb0"
                      "C\n0;0;1\n1;0;2",
                      "°C")
                .values,
            (Numbers{1, 2}));
}

TEST(Tables, InterpolateJumpAndHoldTheirEnds) {
  const Series series = series_of("10 1\n20 3\n20 7\n30 99.9");
  for (const auto& [argument, value] : {std::pair{-5.0, 1.0}, {15, 2}, {20, 3}, {20 + 1e-12, 7}, {1e9, 99.9}}) {
    EXPECT_NEAR(series.at(argument), value, 1e-9);
  }
}

TEST(Tables, BridgeGapsAndMissingValuesWithAWarning) {
  for (const char* mark : {"", "NaN", "#N/A", "-9999", "-9999.9", "99.9", "-999"}) {
    const Series series =
        series_of(fmt::format("t,v\n2020-01-01,1\n2020-01-02,{}\n2020-01-03,5\n2020-01-06,8\n", mark));
    EXPECT_EQ(series.at(86400), 3) << mark;
    EXPECT_EQ(series.at(3 * 86400), 6);
    ASSERT_EQ(series.warnings.size(), 2) << mark;
    EXPECT_TRUE(series.warnings[0].starts_with("f:3: ") && series.warnings[1].starts_with("f:5: a gap of 3 d"));
  }
  EXPECT_EQ(series_of("t,humidity\n2020-01-01,60\n2020-01-02,99.9\n2020-01-03,98\n").values[1], 99.9);
  EXPECT_EQ(series_of("0 20\n9 20\n10 99.9\n20 99.9\n21 20\n").at(15), 99.9);
  EXPECT_EQ(series_of("0;20.125\n1;20.250\n").at(1), 20.25);
  EXPECT_EQ(series_of("0,1\n1,2\n>=800,3\n").warnings.size(), 1);
  EXPECT_EQ(series_of(",time,T\n0,0,1\n1,60,2\n", "T").warnings.size(), 1);
  EXPECT_EQ(series_of("O,1\n1,2\n2,3\n").warnings.size(), 1);
  EXPECT_EQ(series_of("0,1\n1,2\n2O,3\n").warnings.size(), 1);
}

TEST(Tables, RefuseWhatIsUnclearWithItsLine) {
  for (const auto& [text, message] : std::initializer_list<std::pair<const char*, const char*>>{
           {"t,v\n2020-10-25 02:30,1\n\n2020-10-25 02:00,2\n", "f:4: the clock steps back"},
           {"t,v\n2020-10-25 02:00,1\n2020-10-25 02:00,2\n", "f:3: the clock steps back"},
           {"t,v\n2021-06-05,1\n2020-06-06,2\n", "f:3: the clock steps back"},
           {"t,v\n01/02/2020,1\n02/02/2020,2\n", "f:3: the day and the month of '02/02/2020' cannot be told apart"},
           {"t,v\n2021-02-28,1\n2021-02-29,2\n", "f:3: '2021-02-29' is not a date"},
           {"2,1\n1,2\n", "f:2: the first column steps back"},
           {"0,1\n1,2x\n2,3\n", "f:2: '2x' in column 2 is not a number"},
           {"0,1\n1,2\nx,2\n2,3\n", "f:3: 'x' does not begin a row"},
           {"0\t1.5\n1\t1,200\n", "f:2: '1,200' may have a separator of thousands"},
           {"0;1,5\n1;1.200\n", "f:2: '1.200' may have a separator of thousands"},
           {"t,a,b\n0,1,2\n1,2,3\n", "f: choose a column with FILE:COLUMN; its columns of values are 2 'a', 3 'b'"},
           {"t,a,b\n0,1,(2)\n1,2,(3)\n", "f: choose a column"},
           {"100;900\n115;1.470\n", "f:2: '1.470' may have a separator of thousands"},
           {"100 900\n200 1 000\n", "f:2: the row has 3 fields"},
           {"1,5\n1,6\n1,7\n2,8\n", "f:3: the first column stays at 1"},
           {"0,1\n", "f:1: a table needs two rows"},
           {"some words\n", "f:1: this is not a table"}}) {
    EXPECT_TRUE(refusal(text).starts_with(message)) << refusal(text);
  }
}

} // namespace
} // namespace parareal
