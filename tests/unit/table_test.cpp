#include "numerics/io/table_file.hpp"
#include "numerics/io/words.hpp"
#include "parareal/errors.hpp"

#include <cmath>
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <numbers>

namespace parareal {
namespace {

using Numbers = std::vector<double>;

/// Reads `text` as a table file named "f", and returns the series in `column`, or in the default column.
Series series_of(const std::string& text, const std::string& column = "", const TableHints& hints = {}) {
  const LoadedFile file{"f", decoded(text)};
  const TableFile table(file, hints);
  return table.series(table.column_for(column));
}

/// Returns the error message with which the table in `text` is refused, or "accepted".
std::string refusal(const std::string& text, const std::string& column = "", const TableHints& hints = {}) {
  try {
    (void)series_of(text, column, hints);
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
      {"#YY,MM,DD,hh,mm,ATMP\n#yr,mo,dy,hr,mn,degC\n2024,08,20,22,30,-1.5\n2024,08,20,23,30,2\n2024,08,21,00,30,3.25\n",
       ""},
      {"YY,MM,DD,hh,air\n99,12,31,23,-1.5\n00,01,01,00,2\n00,01,01,01,3.25\n", ""},
      {"Year,DOY,Hour,air\n2022,365,2330,-1.5\n2023,1,30,2\n2023,1,130,3.25\n", ""},
      {"Year,DoY,Hour,air\n2022,40,23.5,-1.5\n2022,41,0.5,2\n2022,41,1.5,3.25\n", ""},
      {"Year,Month,Day,Time,air\n2022,5,31,23:00,-1.5\n2022,6,1,00:00,2\n2022,6,1,01:00,3.25\n", ""},
      {"Month,Day,Hour,air\n12,31,23:00,-1.5\n1,1,00:00,2\n1,1,01:00,3.25\n", ""},
      {"Date,Time,air\n2022-05-31,2300,-1.5\n2022-05-31,2400,2\n2022-06-01,100,3.25\n", ""},
      {"Date,Hour,Minute,air\n2022-05-31,23,15,-1.5\n2022-06-01,0,15,2\n2022-06-01,1,15,3.25\n", ""},
      {"day,clock,air\n20220531,23:00,-1.5\n20220601,00:00,2\n20220601,01:00,3.25\n", ""},
      {"Date/Time,air\n 12/31  23:00:00,-1.5\n 12/31  24:00:00,2\n 01/01  01:00:00,3.25\n", ""},
      {"Date/Time,air\n 02/28  23:00:00,-1.5\n 02/28  24:00:00,2\n 03/01  01:00:00,3.25\n", ""},
      {"Date/Time,air\n 02/29  23:00:00,-1.5\n 02/29  24:00:00,2\n 03/01  01:00:00,3.25\n", ""},
      {"when,air\nJul 4 23:00:00,-1.5\nJul 5 00:00:00,2\nJul 5 01:00:00,3.25\n", ""},
      {"Time,air\n23:00:00,-1.5\n00:00:00,2\n01:00:00,3.25\n", ""},
      {"Year,Month,DOY,Hour,air\n2022,1,31,23,-1.5\n2022,2,32,0,2\n2022,2,32,1,3.25\n", ""},
      {"Year,Month,Day,DOY,Time,Min\n2022,1,31,31,23:00,-1.5\n2022,2,1,32,00:00,2\n2022,2,1,32,01:00,3.25\n", ""},
      {"YY/MM/DD,air\n24/06/03 23:00,-1.5\n24/06/04 00:00,2\n24/06/04 01:00,3.25\n", ""},
      {"when,air\n24/08/31 23:00,-1.5\n24/09/01 00:00,2\n24/09/01 01:00,3.25\n", ""},
      {"when,air\n13/01/25 23:00,-1.5\n14/01/25 00:00,2\n14/01/25 01:00,3.25\n", ""},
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

TEST(Tables, FollowAGivenTimeFormat) {
  for (const auto& [format, text] : std::initializer_list<std::pair<const char*, const char*>>{
           {"%y/%m/%d %H", "t,v\n24/06/03 23,-1.5\n24/06/04 00,2\n24/06/04 01,3.25\n"},
           {"%Y,%j,%H%M", "101,2022,40,2300,-1.5\n101,2022,40,2400,2\n101,2022,41,100,3.25\n"},
           {"%Y %m %d %H %M", "2024,2,29,23,5,-1.5\n2024,3,1,0,5,2\n2024,3,1,1,5,3.25\n"},
           {"%a %b %e %T %Y",
            "Mon Jun  3 23:00:00 2024,-1.5\nTue Jun  4 00:00:00 2024,2\nTue Jun  4 01:00:00 2024,3.25\n"},
           {"%d%m%y%H%M", "0306242300,-1.5\n0406240000,2\n0406240100,3.25\n"},
           {"%p %I:%M", "AM 11:30,-1.5\nPM 12:30,2\nPM 01:30,3.25\n"},
           {"%FT%R%z", "2024-10-27T01:30+0200,-1.5\n2024-10-27T02:30+0200,2\n2024-10-27T02:30+0100,3.25\n"},
           {"%s", "epoch,v\n1700000000,-1.5\n1700003600,2\n1700007200,3.25\n"}}) {
    for (const std::string& saved : savings_of(text)) {
      ASSERT_EQ(refusal(saved, "", {"", format}), "accepted") << saved;
      const Series series = series_of(saved, "", {"", format});
      EXPECT_EQ(series.arguments, (Numbers{0, 3600, 7200})) << saved;
      EXPECT_EQ(series.values, (Numbers{-1.5, 2, 3.25})) << saved;
    }
  }
  EXPECT_EQ(series_of("0:00:01.25 1\n0:00:02.5 2\n", "", {"", "%H:%M:%S.%f"}).arguments, (Numbers{0, 1.25}));
  EXPECT_TRUE(refusal("24/06/03,1\n24/06/04,2\n", "", {"", "%Y-%m-%d"}).ends_with("--time-format '%Y-%m-%d'"));
  EXPECT_TRUE(refusal("24/06/03,1\n24/06/04,2\n", "", {"", "%m/%d/%y"}).starts_with("f:1: '24/06/03' is not a date"));
}

TEST(Tables, ShowAFormatForEachReadingOfUnclearDates) {
  constexpr double day = 86400;
  // Each file comes with the days between its two rows, for each format that the refusal must offer.
  for (const auto& [text, days] :
       std::initializer_list<std::pair<const char*, Numbers>>{{"24/06/03,1\n24/06/04,2\n", {366, 1}},
                                                              {"24.06.03 10:00,1\n24.06.04 10:00,2\n", {366, 1}},
                                                              {"24-Jun-03,1\n24-Jun-04,2\n", {366, 1}},
                                                              {"01/02/03,1\n02/03/04,2\n", {397, 395, 394}},
                                                              {"1/2/2021,1:00,PM,1\n1/3/2021,1:00,PM,2\n", {1, 28}},
                                                              {"10:00,01-02-2021,1\n10:00,01-03-2021,2\n", {1, 28}}}) {
    const std::vector<std::string> parts = split(refusal(text, "", {"a="}), '\'');
    Numbers found;
    for (std::size_t i = 1; i < parts.size(); ++i) {
      if (parts[i - 1].ends_with("--time-format a=")) {
        found.push_back(series_of(text, "", {"", parts[i]}).arguments.back() / day);
      }
    }
    EXPECT_EQ(found, days) << refusal(text);
  }
  const Series days = series_of("13/01/25,1\n14/01/25,2\n");
  EXPECT_EQ(days.arguments.back(), day);
  EXPECT_TRUE(days.warnings.at(0).ends_with("--time-format '%y/%m/%d'"));
  for (const char* text : {"27/02/21,1\n28/02/21,2\n29/02/21,3\n", "2022 40 100 1\n2022 40 200 2\n2022 40 300 3\n"}) {
    EXPECT_NE(refusal(text).find("--time-format"), std::string::npos) << refusal(text);
  }
}

/// Returns a table with one row for each of the values, an hour apart.
std::string hourly(const std::string& values) {
  std::string text;
  int hour = 0;
  for (const std::string& value : split(values, ' ')) {
    text += fmt::format("2025-02-07 {}:00,{}\n", hour++, value);
  }
  return text;
}

TEST(Tables, WarnOfALoggersCodesAndBridgeThoseThatAreListed) {
  for (const char* code : {"-99", "-127", "7999", "9.9e37", "85", "255", "-3276.8", "65535"}) {
    for (const char* values : {"10 11 {0} 13 14", "10 11 {0} 13 {0} {0} {0} {0} {0} 12"}) {
      const std::string text = hourly(fmt::format(fmt::runtime(values), code));
      const std::string warning = series_of(text, "", {"a="}).warnings.at(0);
      EXPECT_TRUE(warning.starts_with("f:3: ") && warning.find("--missing a=") != warning.npos) << warning;
      EXPECT_EQ(series_of(text, "", {.missing = Numbers{-1, *to_real(code)}}).at(7200), 12);
      EXPECT_TRUE(series_of(text, "", {.missing = Numbers{}}).warnings.empty());
    }
  }
  for (const char* values : {"0 300 -99 900 600", "-20 5 -127 35 10", "20 20 -99 20 20", "1 2 -999 3000 5000"}) {
    EXPECT_TRUE(series_of(hourly(values)).warnings.at(0).starts_with("f:3: ")) << values;
  }
  for (const char* values :
       {"0 0 1000 0 0", "0 0.2 0.4 12 0.1", "80 90 99 95", "-120 -99 -127 -80", "0 40 210 500 800"}) {
    EXPECT_TRUE(series_of(hourly(values)).warnings.empty()) << values;
  }
  const Series listed = series_of(hourly("1 -5 3 -9999 4"), "", {.missing = Numbers{-5}});
  EXPECT_EQ(listed.values, (Numbers{1, 3, -9999, 4}));
  EXPECT_TRUE(listed.warnings.at(0).starts_with("f:4: "));
}

/// The sunshine of a made-up day, in W/m², at a time in hours.
double sun_at(double hour) { return std::max(0.0, 800 * std::sin(std::numbers::pi * (hour - 6) / 12)); }

/// Returns an EPW or TMY3 file for 27 and 28 February and 1 March 2020. Column 7 holds the number of the row, and
/// column 14 of EPW or column 3 of TMY3 the mean of sun_at() over the hour before. That is missing in the rows from
/// `lost_from` to `lost_to`, counted from 1.
std::string weather(bool epw, int lost_from = 0, int lost_to = 0) {
  std::string text = epw ? "LOCATION,here\nHOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0\n"
                         : "700001,HERE\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),a,b,c,Dry-bulb (C)\n";
  for (int row = 1; row <= 72; ++row) {
    const int hour = (row - 1) % 24 + 1;
    const int month = row > 48 ? 3 : 2;
    const int day = row > 48 ? 1 : 27 + (row - 1) / 24;
    double sun = 0;
    for (int minute = 0; minute < 60; ++minute) {
      sun += sun_at(hour - (minute + 0.5) / 60) / 60;
    }
    sun = row < lost_from || row > lost_to ? sun : epw ? 9999 : -9900;
    text += epw ? fmt::format("2020,{},{},{},60,?,{},0,0,0,0,0,0,{}\n", month, day, hour, row, sun)
                : fmt::format("{:02}/{:02}/2020,{:02}:00,{},0,0,0,{}\n", month, day, hour, sun, row);
  }
  return text;
}

TEST(Tables, LeaveOutTheLeapDayThatAWeatherFileLacks) {
  for (const bool epw : {true, false}) {
    const Series series = series_of(weather(epw));
    EXPECT_EQ(series.at(60 * 3600), 61);
    EXPECT_TRUE(series.warnings.empty());
    EXPECT_TRUE(series.note.ends_with("2020-02-27 01:00:00"));
  }
  EXPECT_EQ(series_of(replaced(weather(true), "2020,3,1,", "2020,2,29,")).at(60 * 3600), 61);
  EXPECT_EQ(series_of(replaced(weather(true), ",No,", ",Yes,")).at(84 * 3600), 61);
}

TEST(Tables, SpreadRadiationOverTheHourBeforeItsRow) {
  for (const bool epw : {true, false}) {
    const char* column = epw ? "14" : "3";
    const std::string whole = weather(epw);
    const std::size_t cut = whole.find(epw ? "2020,2,27,15," : "02/27/2020,15");
    const std::string gap = whole.substr(0, cut) + whole.substr(whole.find(epw ? "2020,2,28,11," : "02/28/2020,11"));
    for (const std::string& text : {whole, weather(epw, 15, 34), weather(epw, 1, 30), gap}) {
      const Series series = series_of(text, column);
      double total = 0;
      for (int minute = 0; minute < 71 * 60; ++minute) {
        const double truth = sun_at(1 + (minute + 0.5) / 60);
        const double value = series.at(60 * minute + 30);
        ASSERT_NEAR(value, truth, truth > 0 ? 8 : 0) << minute;
        total += value / 60;
      }
      EXPECT_NEAR(total, 3 * 800 * 24 / std::numbers::pi, 0.5);
      EXPECT_EQ(series.warnings.size(), text == whole ? 0 : 1);
    }
  }
  const std::string nights = replaced(weather(true), ",0\n", ",9999\n");
  EXPECT_EQ(series_of(nights, "14").at(23 * 3600), 0);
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
