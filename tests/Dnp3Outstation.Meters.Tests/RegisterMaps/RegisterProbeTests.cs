using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists.Probing;
using Dnp3Outstation.Meters.Tests.PointLists;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>As float32, 230.4 is 4366 6666 and 49.98 is 4247 EB85.</summary>
public sealed class RegisterProbeTests
{
    private const string Floats = "name,address,type,unit,access\nvolts,10,float,V,R\nhertz,12,float,Hz,R";

    private readonly RegisterDevice _device = new();

    [Fact]
    public async Task Each_row_is_shown_with_its_registers_and_judged_by_its_unit()
    {
        _device.Hold(0, 2304, 5000, 0x8000, 7, 0x4142, 123, 0xFFFF);

        var report = await ProbeAsync("""
            name,address,type,unit,invalid value,power of ten,access
            volts,0,uint16,0.1V,,,RW
            hertz,1,uint16,Hz,,,R
            watts,2,int16,W,0x8000,,R
            state,3,uint16,,,,R
            model,4-4,string,,,,R
            power.active.total,5,uint16,kW,,P_SF,R
            P_SF,6,int16,,,,R
            missing,7,uint16,V,,,R
            """);

        report.Rows.Select(row => (row.Verdict, row.Text ?? (object?)row.Value)).Should().Equal(
            (ProbeVerdict.Plausible, 230.4), (ProbeVerdict.Implausible, 5000.0), (ProbeVerdict.NoReading, null),
            (ProbeVerdict.Unjudged, 7.0), (ProbeVerdict.Unjudged, "AB"), (ProbeVerdict.Plausible, 12.3),
            (ProbeVerdict.Unjudged, -1.0), (ProbeVerdict.Refused, null));
        report.Rows[0].Registers.Should().Equal(2304);
        report.Alternatives.Should().BeEmpty();
        _device.Functions.Should().OnlyContain(function => function <= 4);
    }

    [Theory]
    [InlineData(3, 10, "6666 4366 EB85 4247", "WordOrder = LowFirst")]
    [InlineData(3, 9, "4366 6666 4247 EB85", "AddressShift = -1")]
    [InlineData(3, 11, "6666 4366 EB85 4247", "AddressShift = 1 PointListOptions.WordOrder = LowFirst")]
    [InlineData(4, 10, "4366 6666 4247 EB85", "InputTables = true")]
    public async Task Another_reading_that_fits_throughout_is_offered(int function, int address, string held, string settings)
    {
        _device.Put(function, address, [.. held.Split(' ').Select(word => Convert.ToUInt16(word, 16))]);

        (await ProbeAsync(Floats)).Alternatives.Should().ContainSingle().Which.Settings.Should().Be("PointListOptions." + settings);
    }

    [Fact]
    public async Task A_map_that_fits_is_read_once_and_nowhere_else()
    {
        _device.Hold(10, 0x4366, 0x6666, 0x4247, 0xEB85);

        (await ProbeAsync(Floats)).Rows.Should().OnlyContain(row => row.Verdict == ProbeVerdict.Plausible);
        _device.Functions.Count(function => function == 3).Should().Be(1);
    }

    [Fact]
    public async Task Only_the_simplest_reading_that_fits_is_offered()
    {
        // 12.8 A with its low word first is also plausible as DCBA.
        _device.Hold(10, 0x0500, 0x0000);

        (await ProbeAsync("name,address,type,unit\namps,10,uint32,0.01A")).Alternatives.Should().ContainSingle()
            .Which.Description.Should().Be("word order CDAB");
    }

    [Fact]
    public async Task Zeros_do_not_pass_for_another_reading()
    {
        _device.Hold(9, 0, 0x6666, 0x4366, 0x6666, 0x4366, 0).Put(4, 9, 0, 0, 0, 0, 0, 0);

        (await ProbeAsync(Floats)).Alternatives.Should().NotContain(other => other.Description.Contains("input"));
    }

    private async Task<ProbeReport> ProbeAsync(string map)
    {
        await using var client = new ModbusClient(_device.Endpoint());
        var probe =
            new RegisterProbe(Lists.Read(map, Lists.Plain), client, new() { Timing = new() { Timeout = TimeSpan.FromSeconds(30) } });
        return await probe.RunAsync(null, TestContext.Current.CancellationToken);
    }
}
