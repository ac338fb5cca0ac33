using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Profiles.Pm8000;
using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

/// <summary>A maker's file is served as it is, with options in place of edits.</summary>
public sealed class MakersFileTests
{
    private const string Services = """
        service,name,address,type,writable
        grid,Voltage,10,uint16,no
        ,Energy A+,11,uint16,yes
        ,Energy A-,12,uint16,yes
        battery,Voltage,20,uint16,no
        """;

    private static readonly PointListOptions Strict = Plain with { Strict = true };

    [Theory]
    [InlineData("100", "scalefactor=divisor", 52.3)]
    [InlineData("100", "2=multiplier", 523_000)]
    [InlineData("-2", "ScaleFactor=power-of-ten", 52.3)]
    [InlineData("0", "scalefactor=power-of-ten", 5230)]
    [InlineData("1", "scalefactor=decimals", 523)]
    [InlineData("100", "scalefactor=ignore", 5230)]
    public void A_setting_says_what_a_factor_does(string cell, string columns, double value) =>
        Value($"address,Scale factor\n0,{cell}", Strict with { Columns = Pairs(columns) }, 5230).Should().Be(value);

    [Fact]
    public void Unknown_headings_are_given_meanings()
    {
        const string Map = "Bezeichnung;Adresse;Art;Laenge\nUhr;16;string;8 Byte";

        Refused(Map).Message.Should().Contain("Columns.adresse = address");
        Only(Map, Strict with { Columns = Pairs("bezeichnung=name adresse=hex-address art=data-type laenge=bytes") })
            .Should().BeEquivalentTo(new { Name = "Uhr", Source = new { Address = 22, Length = 4 } });
    }

    [Fact]
    public void A_file_without_headings_is_given_some()
    {
        const string Map = "/Dc/Volts;259;uint16;0,5\n/Dc/Amps;261;int16;0,25";

        Refused(Map).Message.Should().EndWith("Headings = name,address,data-type,column4");
        Value(Map, Strict with { Headings = ["name", "address", "data-type", "divisor"] }, 7).Should().Be(14);
    }

    [Theory]
    [InlineData("2", 10)]
    [InlineData("3-5", 11, 12, 20)]
    [InlineData("voltage", 10, 20)]
    [InlineData("Energy A-", 12)]
    [InlineData("Energy*", 11, 12)]
    [InlineData("service~grid", 10, 11, 12)]
    public void Rows_are_picked(string rows, params int[] addresses) =>
        Read(Services, Plain with { Rows = [rows], FillDown = ["service"] }).Points.Select(point => point.Source!.Address)
            .Should().Equal(addresses);

    [Fact]
    public void A_row_that_is_left_out_keeps_its_index_free() =>
        Read("type,name\nbo,Bank\nbo,Tie\nbo,Feeder", new() { Skip = ["Tie"] }).Points.Select(point => point.Index).Should().Equal(0, 2);

    [Fact]
    public void A_setting_that_matches_nothing_is_refused()
    {
        PointListOptions[] idle =
        [
            Plain with { Rows = ["Current"] }, Plain with { Skip = ["99"] }, Plain with { FillDown = ["slave"] },
            Plain with { Columns = Pairs("gain=divisor") }, Plain with { Cells = Pairs("unit@9=V") },
            Plain with { Quantities = Pairs("Hertz=frequency") },
        ];

        idle.Should().AllSatisfy(options => Refused(Services, options).Message.Should().Contain("matches no row or column"));
        Assert.Throws<ArgumentException>(() => Read(Services, new() { Columns = Pairs("type=divsor") })).Message.Should()
            .Contain("divisor");
    }

    [Fact]
    public void Repeated_names_are_told_apart_by_what_does_not_move()
    {
        Read(Services, Plain).Points.Select(point => point.Name).Should().Equal("Voltage (10)", "Energy A+", "Energy A-", "Voltage (20)");
        Read("type,name\nbi,Breaker\nbo,breaker").Points.Select(point => point.Name)
            .Should().Equal("Breaker (binary.0)", "breaker (binary-output.0)");
        Read("address,name\n0,Frequency\n1,Frequency").Points.Should().OnlyContain(point => point.Quantity.Standard == null);
    }

    [Fact]
    public void A_map_that_is_served_read_only_writes_nothing()
    {
        var readOnly = Strict with { ReadOnly = true };

        Read(Services, readOnly).Points.Should().OnlyContain(point => point.Type == ListedType.Analog && !point.Source!.Writable);
        Only("type,register,table\nbo,0,coil", readOnly).Source!.Writable.Should().BeFalse();
        Only("name,register\nrelay.1,0", readOnly).Source!.Writable.Should().BeFalse();
        Read(Services, Strict with { ReadOnly = false }).Points[1].Type.Should().Be(ListedType.AnalogOutput);
    }

    [Fact]
    public void A_blank_is_filled_from_above_or_from_a_default()
    {
        const string Map = "name,address,unit id\na,0,2\nb,1,";

        Read(Map, Strict with { FillDown = ["unit-id"] }).Points[1].Source!.Unit.Should().Be(2);
        Read(Map, Strict with { Defaults = Pairs("unit-id=none table=input") }).Points[1].Source
            .Should().BeEquivalentTo(new { Unit = (int?)null, Table = RegisterTable.InputRegisters });
    }

    [Fact]
    public void A_row_is_tied_to_a_quantity_and_converted()
    {
        var options = Strict with { Quantities = Pairs("totalpower=power.active.total") };

        Only("name,address,unit\nTotal power,0,0.1kW", options).Quantity.Name.Should().Be("power.active.total");
        Value("name,address,unit\nTotal power,0,0.1kW", options, 123).Should().Be(12_300);
    }

    [Fact]
    public void A_cell_is_corrected_and_then_outranks_the_rest_of_its_row() =>
        Value("address,format,factor,formula\n0,in16,0.1,x<0?0:x/100",
            Strict with { Cells = Pairs("data-type@format~in16=int16 scale@2=0.01") },
            0xFF9C).Should().Be(-1);

    [Fact]
    public void The_halves_of_numbers_are_joined_by_the_settings_that_are_offered()
    {
        const string Map = "address,name\n0,Import L\n1,Import H\n2,Export L\n3,Export H";

        Refused(Map, Strict).Message.Should().EndWith(
            "Cells.data-type@2,4 = uint32 PointListOptions.Cells.word-order@2,4 = CDAB PointListOptions.Skip = 3,5");
        Value(Map, Strict with { Cells = Pairs("data-type@2,4=uint32 word-order@2,4=CDAB"), Skip = ["3,5"] }, 2, 1).Should().Be(65_538);
    }

    [Fact]
    public void Addresses_can_be_moved() =>
        Only("address,name\n97345,a", Strict with { AddressShift = -40001 }).Source!.Address.Should().Be(57344);

    [Theory]
    [InlineData("RD", false)]
    [InlineData("R/-", false)]
    [InlineData("RD/WR", true)]
    [InlineData("RWC", true)]
    [InlineData("R/WC", true)]
    public void Access_has_its_usual_words(string cell, bool writable) =>
        Only($"address,access\n0,{cell}").Source.Should().BeEquivalentTo(new { Readable = true, Writable = writable });

    [Theory]
    [InlineData(6, 6)]
    [InlineData(3, 3)]
    public void The_next_address_shows_what_the_length_of_a_string_counts(int next, int registers) =>
        Read($"address,type\n0,string[6]\n{next},uint16", Strict).Points[0].Source!.Length.Should().Be(registers);

    // As float32: 0.5 is 0x3F00, 1.25 is 0x3FA0, and the sign adds 0x8000.
    [Theory]
    [InlineData(0x3F00, 0.5)]
    [InlineData(0xBF00, -0.5)]
    [InlineData(0x3FA0, 0.75)]
    [InlineData(0xBFA0, -0.75)]
    [InlineData(0x4040, double.NaN)]
    public void A_four_quadrant_power_factor_is_folded_back(int high, double value) =>
        Value("address,type\n0,4Q_FP_PF", Strict, (ushort)high, 0).Should().Be(value);

    [Theory]
    [InlineData("formula", "\"x * Math.pow(10, sf['5'])\"", "PowerOfTen", 1)]
    [InlineData("formula", "\"x*Math.pow(10,sf['5'] - 3)\"", "PowerOfTen", 0.001)]
    [InlineData("formula", "x*10^A_SF", "PowerOfTen", 1)]
    [InlineData("transform", "scale_reg_pow_10(A_SF)", "PowerOfTen", 1)]
    [InlineData("transform", "scale_reg(A_SF)", "Divisor", 1)]
    [InlineData("scale factor", "A_SF", "PowerOfTen", 1)]
    public void A_scale_may_be_held_in_another_register(string heading, string cell, string kind, double factor)
    {
        var point = Only($"name,address,type,{heading}\nAmps,0,uint16,{cell}\nA_SF,5,int16,", Strict with { Rows = ["Amps"] });

        point.ScaleRegister.Should().Be(
            new ScaleRegister(new(RegisterTable.HoldingRegisters, 5, RegisterEncoding.TwosComplement, 16), Enum.Parse<FactorKind>(kind)));
        point.Source!.Scaling.Factor.Should().Be(factor);
        point.InvalidContents.Should().Equal(0xFFFF);
    }

    [Fact]
    public void Sheets_named_after_types_or_tables_are_one_list()
    {
        PointListSheet Sheet(string name, params string[] rows) => new(name, rows.Select(row => row.Split(',')));
        var cover = Sheet("Cover", "Feeder 7");

        PointList.FromSheets([cover, Sheet("Binary Outputs", "address,name", "3,Tie"), Sheet("AI", "index,name", "3,Bus")], "book").Points
            .Select(point => (point.Type, point.Index)).Should().Equal((ListedType.BinaryOutput, 3), (ListedType.Analog, 3));
        PointList.FromSheets([Sheet("Coils", "address,name", "0,a"), Sheet("Input registers (FC4)", "address,name", "0,b")], "book").Points
            .Select(point => point.Source!.Table).Should().Equal(RegisterTable.Coils, RegisterTable.InputRegisters);

        PointListSheet[] others = [Sheet("North", "type,name", "ai,a"), Sheet("South", "type,name", "ia,b")];
        Assert.Throws<PointListException>(() => PointList.FromSheets(others, "book")).Message.Should().EndWith("Sheets = north");
        Assert.Throws<PointListException>(() => PointList.FromSheets(others, "book", new() { Sheets = ["north", "south"] })).Message
            .Should().StartWith("book, sheet 'South', row 2").And.EndWith("Skip = south/2");
        PointList.FromSheets(others, "book", new() { Sheets = ["north", "south"], Cells = Pairs("type@south/2=ai") }).Count.Should().Be(2);
    }

    [Fact]
    public void Each_column_is_accounted_for() =>
        Read("Tag,Register,Gain,Colour\nBus,400101,100,red", new() { Columns = Pairs("gain=divisor") }).Columns
            .Select(column => $"{column.Heading}|{column.Meaning}|{column.IsSet}|{column.Example}").Should().Equal(
                "Tag|name|False|'Bus'",
                "Register|address|False|'400101' is holding register 100",
                "Gain|divisor|True|'100' is register * 0.01",
                "Colour||False|'red'");

    [Fact]
    public void A_map_is_compared_with_the_points_that_it_is_to_feed()
    {
        var points = new PointListProfile(Read("name,unit\npower.active.total,W\nmaximum.power.active.total,W\nfrequency,Hz"));
        var map = Read("name,address\npower.active.l1,0\npower.active.l2,1\npower.active.l3,2\nenergy.active.imprt,3\nSerial,4");

        map.Mismatches(points).Should().SatisfyRespectively(
            line => line.Should().Contain("No register feeds 1 of the 3 points").And.Contain("They need frequency."),
            line => line.Should().Contain("row 5").And.EndWith("Did you mean 'energy.active.import'?"),
            line => line.Should().Contain("No point shows 'Serial'"));
        PointList.Load(SamplePath("meter-registers.csv")).Mismatches(new Pm8000Profile()).Should().ContainSingle()
            .Which.Should().Contain("19 of the 44");
    }
}
