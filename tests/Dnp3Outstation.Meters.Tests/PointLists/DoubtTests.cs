using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Registers;
using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

/// <summary>Nothing that could change a value is passed over: it is read, refused, or told as a doubt.</summary>
public sealed class DoubtTests
{
    private static readonly PointListOptions Strict = Plain with { Strict = true };

    [Theory]
    [InlineData("address,Scalefactor\n0,10", "Scalefactor")]
    [InlineData("address,Scale factor\n0,-1", "Scale factor")]
    [InlineData("address,Scale factor\n0,*10", "Scale factor")]
    [InlineData("address,Tag,Scale\n0,a,100", "Scale")]
    [InlineData("name,address,unit id\na,0,2\nb,1,", "unit id")]
    [InlineData("address,name,table\n0,a,input\n1,b,", "table")]
    [InlineData("address,name,data type\n0,a,int16\n1,b,", "data type")]
    [InlineData("address,unit,writable\n0,kWh,TRUE", "writable")]
    [InlineData("address,data type\n0,string[6]", "data type")]
    [InlineData("address,name\n0030,a", "address")]
    [InlineData("address,name,unit\n0,a,100%", "unit")]
    [InlineData("address,name\n0,Power H\n1,Power L", "name")]
    [InlineData("address,name\n0,Amps\n1,Amps_SF", "name")]
    [InlineData("address,name,Remarks\n0,a,Divide by 10 for volts", "Remarks")]
    [InlineData("address,name,Teiler\n0,a,100", "Teiler")]
    [InlineData("address,scale,Decimals\n0,1,2", "Decimals")]
    [InlineData("address,data type,Shown as\n0,int16,float", "Shown as")]
    [InlineData("address,name,Category\n0,a,Text", "Category")]
    [InlineData("address,name,Direction\n0,a,Input", "Direction")]
    [InlineData("type,name,max rate\ncounter,a,fast", "max rate")]
    [InlineData("type,address,data type\nai,7,int16", "address")]
    [InlineData("type,name,formula\nai,a,x/10", "formula")]
    [InlineData("address,name,Code\n0,a,4", "Code")]
    [InlineData("address,name,Precision\n0,a,0.1", "Precision")]
    [InlineData("address,name,Precision\n0,a,2", "Precision")]
    [InlineData("address,name,Accuracy\n0,a,0.01", "Accuracy")]
    [InlineData("address,name,Step\n0,a,0.1 V", "Step")]
    [InlineData("address,name,K\n0,a,0.25", "K")]
    [InlineData("address,name,E\n0,a,-2\n1,b,0", "E")]
    [InlineData("address,name,Bias\n0,a,-40", "Bias")]
    [InlineData("address,name,Min\n0,a,-400", "Min")]
    [InlineData("address,data type,Range\n0,uint16,-500 to 500", "Range")]
    [InlineData("address,name\n0,Voltage (x10)", "name")]
    [InlineData("address,name,description\n0,a,Temperature in 0.1 °C", "name")]
    [InlineData("address,unit\n0,tenths of V", "unit")]
    [InlineData("address,unit\n0,230V", "unit")]
    [InlineData("address,unit\n0,10 Hand", "unit")]
    [InlineData("address,unit\n0,0.1 or 1 V", "unit")]
    [InlineData("type,register,table\nBO,0,coil\n,1,coil", "type")]
    [InlineData("type,No.,name\nBO,1,Feeder", "No.")]
    [InlineData("type,Klemme,name\nBO,0,Bank\nBO,3,Feeder", "Klemme")]
    [InlineData("type,index,point number\nBO,0,1", "point number")]
    [InlineData("point type,type,name\nAI,counter,a", "type")]
    public void What_has_a_second_reading_loads_with_a_warning_unless_strict(string list, string column)
    {
        Read(list, Plain).Notes.Should().Contain(note => note.Contains($"column '{column}'") && note.Contains("PointListOptions."));
        Refused(list, Strict).Problems.Should().ContainSingle().Which.Column.Should().Be(column);
    }

    [Theory]
    [InlineData("Variable type", "address,name,Variable type\n0,a,int16")]
    [InlineData("Raw", "address,data type,Raw\n0,uint16,S16")]
    [InlineData("Sign", "address,data type,Sign\n0,uint16,signed")]
    [InlineData("Calc", "address,name,Calc\n0,a,value*0.1")]
    [InlineData("Calc", "address,scale,Calc\n0,0.1,x/1000")]
    [InlineData("Wert", "address,name,Wert\n0,a,0.01\n1,b,1")]
    [InlineData("Einheit", "address,name,Einheit\n0,a,0.1V")]
    [InlineData("Einheit", "address,name,Einheit\n0,power.active.total,kW")]
    [InlineData("SF", "address,name,SF\n0,Amps,A_SF\n1,A_SF,")]
    [InlineData("Read with", "address,name,Read with\n0,a,FC04")]
    [InlineData("Code", "address,name,Code\n0,a,04")]
    [InlineData("LSB", "address,name,LSB\n0,a,100 mV")]
    [InlineData("Exp", "address,name,Exp\n0,a,-2")]
    [InlineData("Pas", "address,name,Pas\n0,a,1/16")]
    [InlineData("Format", "address,data type,Format\n0,U32,FIX2")]
    [InlineData("Encoding", "address,data type,Encoding\n0,uint16,BCD")]
    [InlineData("Swap", "address,data type,Swap\n0,float,yes")]
    [InlineData("writable", "type,register,access,writable\nao,0,RW,no")]
    [InlineData("bit number", "address,bit,bit number\n0,3,4")]
    [InlineData("uom", "address,name,unit,uom\n0,power.active.total,W,kW")]
    [InlineData("Pt", "type,Pt,name\nBO,0,Bank\nBO,3,Feeder")]
    [InlineData("Where", "type,Where,name\nBO,BO0,Bank\nBO,BO-03,Feeder")]
    [InlineData("function", "address,table,function\n0,holding,04")]
    [InlineData("Layout", "address,data type,Layout\n0,float,CDAB")]
    [InlineData("Adr", "address,name,Adr\n30,a,0x0030")]
    [InlineData("register", "address,register\n0,40001\n1,40002\n2,40013")]
    [InlineData("slave", "address,unit id,slave\n0,1,2")]
    [InlineData("word order", "address,data type,word order\n0,float32 CDAB,ABCD")]
    [InlineData("byte order", "address,data type,word order,byte order\n0,float,ABCD,CDAB")]
    [InlineData("mixed endian", "address,type,word order,mixed endian\n0,float,CDAB,FALSE")]
    [InlineData("mixed endian", "address,type,transform,mixed endian\n0,uint32,mod10k(True),TRUE")]
    [InlineData("formula", "address,factor,formula\n0,0.1,x/1000")]
    [InlineData("unit", "address,name,unit\n0,a,2 Stop")]
    [InlineData("address", "address,name\n0010,a\n001A,b")]
    public void A_column_that_says_something_else_is_refused_by_name(string column, string map) =>
        Refused(map, Plain).Problems.Should().ContainSingle().Which.Column.Should().Be(column);

    [Theory]
    [InlineData("address,name,scale\n0,a,10", 70)]
    [InlineData("address,Tag,Multiplier\n0,a,10", 70)]
    [InlineData("address,Tag,Scale factor\n0,a,0.5", 3.5)]
    [InlineData("address,name,Variable type\n0,a,uint16", 7)]
    [InlineData("address,name,Code\n0,a,03", 7)]
    [InlineData("address,name,Default,Step\n0,a,0x0010,5", 7)]
    [InlineData("address,scale,Precision,Accuracy\n0,0.1,0.01,0.5", 0.7)]
    [InlineData("address,offset,Min\n0,-40,-40", -33)]
    [InlineData("address,name\n0,Feeder 1/10", 7)]
    [InlineData("No.,type,register\n1,AI,0\n2,AI,1", 7)]
    [InlineData("address,unit\n0,0.5~1.0", 7)]
    [InlineData("address,unit\n0,1.5=Low;2.5=High", 7)]
    [InlineData("address,unit\n0,5A/1A", 7)]
    [InlineData("address,unit\n0,12h/24h", 7)]
    [InlineData("address,unit\n0,0.1m3/h", 0.7)]
    [InlineData("address,name,note\n0,a,x/10", 7)]
    [InlineData("address,name,formula\n0,a,V1*I1", 7)]
    [InlineData("address,register,name\n0,40001,a\n1,40002,b", 7)]
    [InlineData("address,factor,formula\n0,0.1,x/10", 0.7)]
    [InlineData("address,factor,formula\n0,1,x/1000", 0.007)]
    [InlineData("address,formula\n0,(x - 5) * 0.5", 1)]
    [InlineData("address,formula\n0,value*2+1", 15)]
    [InlineData("address,formula\n0,\"x * Math.pow(10, -1)\"", 0.7)]
    [InlineData("address,scale\n0,10^-1", 0.7)]
    [InlineData("address,unit\n0,4=Hand;5=Auto", 7)]
    [InlineData("address,unit\n0,2: low 3: high", 7)]
    [InlineData("address,unit\n0,4 Hand 5 Auto", 7)]
    [InlineData("address,unit\n0,2 - Stop", 7)]
    [InlineData("address,unit\n0,10mA", 70)]
    [InlineData("address,unit\n0,x5 min", 35)]
    public void What_is_clear_loads_even_when_strict(string map, double value) =>
        Value(map, Strict, 7).Should().BeApproximately(value, 1e-12);

    [Theory]
    [InlineData("mod10k(True),FALSE", 874321)]
    [InlineData("mod10k(False),TRUE", 874321)]
    [InlineData("mod10k(False),FALSE", 43210087)]
    public void A_swap_and_a_transform_each_have_their_effect(string cells, double value) =>
        Value("address,type,transform,mixed endian\n0,uint32," + cells, Strict, 4321, 87).Should().Be(value);

    [Fact]
    public void Addresses_headed_h_are_hexadecimal() =>
        Read("Address(H),Address(D)\n0000,0\n0030,48", new() { Strict = true }).Points[1].Source!.Address.Should().Be(48);

    [Fact]
    public void A_bare_address_beside_outputs_needs_a_modbus_line_or_a_setting()
    {
        const string List = "type,address,name,data type\nBO,3,Feeder,bool\nBO,0,Bank,bool";

        Refused(List, new() { HasModbusLine = false }).Message.Should().EndWith("Columns.address = index");
        Read(List, new() { HasModbusLine = false, Columns = Pairs("address=index") }).Points[0].Index.Should().Be(3);
        Read(List, new() { HasModbusLine = true, Strict = true }).Points[0].Source!.Address.Should().Be(3);
        Read(List).Notes.Should().Contain(note => note.Contains("DNP3 index"));
    }

    [Theory]
    [InlineData("type,Address (dec),name\nBO,3,Feeder\nBO,0,Bank", "addressdec")]
    [InlineData("type,Address (DNP3),name,data type\nBO,3,Feeder,bool\nBO,0,Bank,bool", "addressdnp3")]
    [InlineData("type,address,name,Device ID\nBO,3,Feeder,10\nBO,0,Bank,10", "address")]
    [InlineData("type,Ref,name\nBO,BO3,Feeder\nBO,BO0,Bank", "ref")]
    public void Breakers_keep_their_numbers_with_the_setting_that_is_offered(string list, string column)
    {
        var options = new PointListOptions { HasModbusLine = false };

        Refused(list, options).Message.Should().EndWith($"Columns.{column} = index");
        Read(list, options with { Columns = Pairs($"{column}=index") }).Points.Select(point => point.Index).Should().Equal(3, 0);
    }

    [Fact]
    public void A_setting_is_offered_only_for_the_rows_that_it_suits() =>
        Read("address,unit\n0,0.1V or 1 V\n1,0.1V or 2 V", Plain).Notes
            .Where(note => note.Contains("value of one count")).Should().SatisfyRespectively(
            note => note.Should().Contain("Cells.unit@2 = x0.1V or 1 V"),
            note => note.Should().Contain("Cells.unit@3 = x0.1V or 2 V"));

    [Fact]
    public void A_lone_sheet_of_coils_is_read_from_them() =>
        PointList.FromSheets([new("Coils", [["address", "name"], ["0", "Pump"]])], "book").Points[0].Source!.Table
            .Should().Be(RegisterTable.Coils);

    [Fact]
    public void A_sheet_of_points_is_not_left_out_in_silence()
    {
        PointListSheet[] sheets = [new("AI", [["index", "name"], ["0", "Bus"]]), new("Counters", [["Pt", "What"], ["0", "Import"]])];

        PointList.FromSheets(sheets, "book").Notes.Should().Contain(note => note.Contains("'Counters' is left out"));
        Assert.Throws<PointListException>(() => PointList.FromSheets(sheets, "book", Strict)).Message.Should().EndWith("Sheets = ai");
        PointList.FromSheets(sheets, "book", Strict with { Columns = Pairs("pt=index what=name") }).Count.Should().Be(2);
    }

    [Fact]
    public void A_file_named_after_input_registers_is_read_from_them()
    {
        var list = PointList.Parse("address,name\n0,a"u8, "meters/input-registers.tsv");

        list.Points[0].Source!.Table.Should().Be(RegisterTable.InputRegisters);
        list.Notes.Should().Contain(note => note.Contains("InputTables = false"));
    }

    [Theory]
    [InlineData("meter-registers.csv")]
    [InlineData("pump-station.csv")]
    [InlineData("feeder.csv")]
    public void The_samples_leave_no_doubt(string name) =>
        PointList.Load(SamplePath(name), new() { Strict = true }).Notes.Should().BeEmpty();
}
