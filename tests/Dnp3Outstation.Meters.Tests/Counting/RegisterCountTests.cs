using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.PointLists.Registers;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.Counting;

/// <summary>What the columns of a register map mean for a count. Register contents are in hex, worked out by hand.</summary>
public sealed class RegisterCountTests
{
    private const string Headings = "type,name,address,data type,scale,roll over,falls,max rate\n";

    [Theory]
    [InlineData("n,0,uint16,,,,", "FDE8 0064", "636")]
    [InlineData("n,0,uint16,0.1,,,", "FDE8 0064", "63")]
    [InlineData("n,0,uint32 ABCD,,999999,,", "000F4236 0000000A", "20")]
    [InlineData("n,0,uint32 ABCD,,1000000,,", "000F4236 FFFFFFFF", "0?")]
    [InlineData("n,0,uint64 ABCD,,,,", "00000000000AAE60 FFFFFFFFFFFFFFFF", "0?")]
    [InlineData("n,0-1,mod10k ABCD,,,,", "270F2706 0000000A", "20")]
    [InlineData("n,0,float32 ABCD,10,,,", "43650000 00000000 4365E666", "9")]
    [InlineData("n,0,uint16,,,yes,", "1388 0000 001E", "30")]
    [InlineData("n,0,uint16,,,,", "1388 0000 001E", "0?")]
    [InlineData("n,0,uint16,,,,600", "1388 2000", "0?")]
    [InlineData("n,0,int16,,,,", "1388 1000 138A", "2")]
    [InlineData("n,0,int16,,,,", "1388 1387", "4294967295")]
    [InlineData("n,0,uint16,,, Net ,", "1388 1387", "4294967295")]
    [InlineData("Net kWh,0,uint16,,,,", "1388 1387", "4294967295")]
    [InlineData("n,0,int16,,,no,", "1388 1387", "0?")]
    [InlineData("Daily yield,0,uint16,,,,", "1388 0000 001E", "30")]
    [InlineData("Yield (this month),0,int32 ABCD,,,,", "00001388 00000000 0000001E", "30")]
    [InlineData("Daily yield,0,uint16,,,no,", "1388 0000 001E", "0?")]
    [InlineData("Day tariff,0,uint16,,,,", "1388 0000 001E", "0?")]
    public async Task The_count_since_a_clear_at_the_first_content_follows_the_row(string row, string contents, string count)
    {
        var list = Lists.Read(Headings + "counter," + row, Lists.Plain);
        var point = list.Points[0];
        await using var site = await new CountSite { Rule = null, Profile = () => new PointListProfile(list) }.StartAsync();
        RegisterCounts.Guard(site.Meter.Context, 1, list.Points);

        foreach (var (n, content) in contents.Split(' ').Index())
        {
            ushort[] registers = [.. content.Chunk(4).Select(word => Convert.ToUInt16(new string(word), 16))];
            site.Show(point.Quantity.Name, RegisterCodec.Decode(point.Source!, registers));
            _ = n == 0 ? await site.FreezeAsync() : "";
        }

        site.Running().Should().Be(count);
    }

    [Theory]
    [InlineData("FFFF 0001", "0?")]
    [InlineData("FFFF FFFF", "0?")]
    [InlineData("FDE8 0001|FFFF 0001", "650000?")]
    [InlineData("FDE8 0001|0064 0001", "656360")]
    [InlineData("FDE8 FFFF|0064 FFFF", "6563")]
    [InlineData("FDE8 0000|1965 0001", "65010")]
    public async Task A_count_with_its_scale_in_another_register_has_a_width(string contents, string count)
    {
        var replies = contents.Split('|');
        var asked = 0;
        var time = new FakeTimeProvider();
        var list = Lists.Read("type,name,address,data type,power of ten\ncounter,n,0,uint16,SF\nanalog,SF,1,int16,", Lists.Plain);
        var wire = new Wire(request => Wire.Frame(request[1] == 3
            ? "01 03 04 " + replies[Math.Min(Interlocked.Increment(ref asked), replies.Length) - 1]
            : "01 81 03"));
        await using var client = new ModbusClient(wire.Endpoint(), time);
        var meter = new ModbusMeter(list, client, new() { Timing = new() { Timeout = TimeSpan.FromSeconds(30) } });
        await using var bench = await Bench.StartAsync(b => b.UseProfile(new PointListProfile(list), meter), time);

        await Eventually.TrueAsync(() =>
        {
            bench.Advance(250);
            return Volatile.Read(ref asked) > replies.Length;
        });

        CountSite.Text(bench.Read(20, 1, 0)).Should().Be(count);
    }

    [Fact]
    public void A_float32_of_229_point_9_scaled_by_ten_is_2299()
    {
        var source = Lists.Read(Headings + "analog,v,0,float32 ABCD,10,,,", Lists.Plain).Points[0].Source!;

        RegisterCodec.Decode(source, [0x4365, 0xE666]).Should().Be(2299);
    }

    [Fact]
    public async Task A_Modbus_meter_guards_its_counts()
    {
        string[] reply = ["01 03 02 1388"];
        var time = new FakeTimeProvider();
        var list = Lists.Read(Headings + "counter,n,0,uint16,,,,", Lists.Plain);
        var wire = new Wire(request => Wire.Frame(request[1] == 3 ? Volatile.Read(ref reply[0]) : "01 81 03"));
        await using var client = new ModbusClient(wire.Endpoint(), time);
        await using var bench = await Bench.StartAsync(b => b.UseProfile(new PointListProfile(list), new ModbusMeter(list, client)), time);

        Volatile.Write(ref reply[0], "01 03 02 0000");

        await Eventually.TrueAsync(() =>
        {
            bench.Advance(250);
            return bench.Log.Lines.Any(line => line.Contains("the meter shows 0", StringComparison.Ordinal));
        });
        CountSite.Text(bench.Read(20, 1, 0)).Should().Be("5000?");
    }
}
