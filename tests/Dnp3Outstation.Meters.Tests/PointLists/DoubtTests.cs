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
    [InlineData("Code", "address,name,Code\n0,a,4")]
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
    [InlineData("address,name,Default,Step\n0,a,0x0010,0.1", 7)]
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
    [InlineData("address,unit\n0,5 min", 35)]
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
