using Dnp3Outstation.Meters.PointLists;
using static Dnp3Outstation.Meters.Tests.PointLists.Lists;

namespace Dnp3Outstation.Meters.Tests.PointLists;

public sealed class BadListTests
{
    [Fact]
    public void Every_bad_row_is_told_at_once_with_its_place_and_remedy() => Refused("""
        Feeder 7

        Type,Index,Name,Class
        analog,0,a,4
        analog,0,b,2
        analgo,1,c,2
        analog,2,d,4
        """).Message.Split(Environment.NewLine).Should().Equal(
        "list.csv, rows 4 7, column 'Class': '4' is not allowed. Write a whole number from 0 to 3. "
        + "With no edit to the file: PointListOptions.Cells.class@4,7 = TEXT or PointListOptions.Skip = 4,7",
        "list.csv, row 5, column 'Index': Row 4 is already analog 0. Give one of them another index. "
        + "With no edit to the file: PointListOptions.Cells.index@5 = TEXT or PointListOptions.Skip = 5",
        "list.csv, row 6, column 'Type': 'analgo' is not understood. "
        + "Write binary, double-bit, analog, counter, binary output, analog output or octet string. "
        + "With no edit to the file: PointListOptions.Cells.type@6 = TEXT or PointListOptions.Skip = 6");

    [Fact]
    public void Faults_of_one_kind_share_a_line_and_leave_the_notes_in_view()
    {
        var refusal = Refused("address,data type,colour\n" + string.Join('\n', Enumerable.Range(0, 300).Select(n => $"{n},t{n},red")));

        refusal.Problems.Should().HaveCount(300);
        refusal.Message.Should().StartWith("list.csv, rows 2-301, column 'data type': As in row 2: 't0' is not a data type.")
            .And.EndWith("Skip = 2-301").And.NotContain("\n");
        refusal.Notes.Should().Equal("list.csv: These columns are not used: 'colour'.");
        refusal.Columns.Select(column => column.Meaning).Should().Equal("address", "data-type", "");
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("a,b\n1,2", "No row of headings")]
    [InlineData("type,name", "no points")]
    [InlineData("PK\x03\x04....", "workbook")]
    [InlineData("type,name\nanalog,a\0b", "Line 2 has a NUL")]
    [InlineData("name,unit\na,V", "'type' or 'address'")]
    [InlineData("type,name\nai,\"a\nai,b", "does not close it")]
    [InlineData("type,name\nai,\"a\nai,\"b\"", "does not close it")]
    [InlineData("type,name\nai,a\nai;b", "in one cell")]
    [InlineData("type,name\nanalog,\nanalog,a", "a caption or a point")]
    [InlineData("type,name\n#REF!,a", "not understood")]
    [InlineData("type,deadband\nai,0,5", "more cells")]
    [InlineData("type,deadband,unit\nai,0,5,", "more cells")]
    [InlineData("type,name,class\n,a,1", "no type")]
    [InlineData("address,formula\n0,x<0?0:x", "not a transform")]
    [InlineData("type,index\nai,65536", "0 to 65535")]
    [InlineData("type,index\nai,1.5", "whole number")]
    [InlineData("type,index,name\nai,65535,a\nai,,b", "no index after")]
    [InlineData("type,index,Index\nai,1,2", "says the same thing")]
    [InlineData("type,group\nai,1", "not the group")]
    [InlineData("type,variation\nbi,3", "0 to 2")]
    [InlineData("type,variation\nai,g32v1", "group 30")]
    [InlineData("type,deadband\nbi,1", "does not apply")]
    [InlineData("type,deadband\nai,-1", "negative")]
    [InlineData("type,deadband\nai,NaN", "not a number")]
    [InlineData("type,deadband,unit\nai,1%,%", "percentage points")]
    [InlineData("type,deadband,over\nai,1,5", "one event rule")]
    [InlineData("type,hysteresis\nai,1", "needs a threshold")]
    [InlineData("type,controls\nbo,toggle", "latch, pulse")]
    [InlineData("type,scale\nai,0", "cannot be a factor")]
    [InlineData("type,scale\nbi,10", "cannot be scaled")]
    [InlineData("type,gain\nai,10", "Columns.gain = divisor")]
    [InlineData("quantity,address\nvoltage.l1,0\nvotage.l2,1", "Did you mean 'voltage.l2'?")]
    [InlineData("name,quantity,address\na,frequency,0\nb,frequency,1", "already gives")]
    [InlineData("quantity,type\nfrequency,binary", "cannot be shown")]
    [InlineData("quantity,unit\nvoltage.l1,kW", "not a unit of")]
    [InlineData("quantity,unit\nenergy.active.import,mwh", "milli or mega")]
    [InlineData("address,unit\n0,2", "'unit id'")]
    [InlineData("address,scale,unit\n0,0.1,0.1V", "second factor")]
    [InlineData("address,resolution\n0,0.1", "Columns.resolution = scale")]
    [InlineData("address,transform\n0,scale_reg(y)", "not in the map")]
    [InlineData("register,offset\n400001,0\n400003,2", "Columns.offset = protocol-address")]
    [InlineData("address,data type\n0,int", "how wide")]
    [InlineData("address,data type\n0,bcd", "not a data type")]
    [InlineData("address,data type\n0,string", "needs its length")]
    [InlineData("address,data type\n0,uint32", "WordOrder")]
    [InlineData("address,data type,byte order\n0,uint32,little endian", "CDAB")]
    [InlineData("address,data type\n0-2,uint16", "spans 3 registers")]
    [InlineData("address,data type\n0.b9,byte", "do not fit")]
    [InlineData("address,data type\n0.1,bool", "100.b3")]
    [InlineData("address,data type\n0xFFFF,>f", "no room")]
    [InlineData("address,data type,table\n0,uint16,coil", "one bit")]
    [InlineData("address,table\n300001,holding", "contradicts")]
    [InlineData("address,name\n200001,a", "not a Modicon address")]
    [InlineData("type,address,table\nao,0,input", "can be written")]
    [InlineData("type,address,data type\nai,0-3,string", "only with each other")]
    [InlineData("address,data type,access\n0,byte,W", "fills its whole register")]
    public void A_fault_is_named(string list, string words) => Refused(list).Message.Should().Contain(words);

    [Fact]
    public void Control_characters_in_a_cell_do_not_reach_the_terminal() =>
        Refused("type,name\n\u001b[2J,a").Message.Should().Contain(@"\u001B[2J").And.NotContain("\u001b");

    [Fact]
    public void The_limits_on_size_and_rows_hold()
    {
        const string List = "type,name\n\nai,a\nai,b\n";

        Read(List, new() { MaxBytes = List.Length, MaxRows = 3 }).Count.Should().Be(2);
        Refused(List, new() { MaxBytes = List.Length - 1 }).Message.Should().Contain("MaxBytes");
        Refused(List, new() { MaxRows = 2 }).Message.Should().Contain("MaxRows");
        Assert.Throws<PointListException>(() => PointList.Load(SamplePath("feeder.csv"), new() { MaxBytes = 10 })).Message
            .Should().Contain("10 bytes");
    }

    [Theory]
    [InlineData("missing.csv", "no such file")]
    [InlineData("", "folder")]
    public void A_path_that_is_no_file_is_named(string name, string words) =>
        Assert.Throws<PointListException>(() => PointList.Load(SamplePath(name))).Message
            .Should().StartWith(SamplePath(name)).And.Contain(words);

    [Fact]
    public void An_unknown_code_page_is_a_bad_option() =>
        Assert.Throws<ArgumentException>(() => Read("", new() { CodePage = 99 })).Message.Should().StartWith("CodePage is 99");
}
