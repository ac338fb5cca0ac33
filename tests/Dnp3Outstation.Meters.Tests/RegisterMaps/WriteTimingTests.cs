using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.RegisterMaps;

/// <summary>Which writes are sent when the Modbus timeout takes up much of a control's 4 s.</summary>
public sealed class WriteTimingTests
{
    private const string LatchOn = "00 03 01 00000000 00000000 00";
    private const int BlockLength = 12;

    private readonly FakeTimeProvider _time = new();
    private readonly PointList _list = Lists.Read("type,name,table,address,access\nbo,r,coil,7,W", Lists.Plain);
    private int _writes;

    [Theory]
    [InlineData(3500, 300, new byte[] { 0, 0, 0, 0 })]
    [InlineData(3000, 900, new byte[] { 0, 0, 0, 11 })] // Less than half of the time is left.
    [InlineData(3800, 1900, new byte[] { 0, 11 })] // More than half is left, but too little at this unit's pace.
    public async Task The_controls_of_a_request_are_sent_while_the_units_pace_leaves_time(int timeout, int writeTakes, byte[] statuses)
    {
        await using var client = new ModbusClient(new Wire(request => Answer(request, writeTakes)).Endpoint(), _time);
        await using var bench = await StartAsync(client, timeout);

        var blocks = string.Concat(Enumerable.Repeat(LatchOn, statuses.Length));
        var echo = await bench.RequestAsync($"05 0C01 17 {statuses.Length:X2} {blocks}");

        echo[^(statuses.Length * BlockLength)..].Chunk(BlockLength).Select(block => block[^1]).Should().Equal(statuses);
        _writes.Should().Be(statuses.Count(status => status == 0));
    }

    [Theory]
    [InlineData(2000)]
    [InlineData(3500)]
    [InlineData(5000)]
    public async Task A_unit_that_ignores_the_test_for_an_echo_can_be_operated(int timeout)
    {
        var isProbed = false;
        var wire = new Wire(request =>
        {
            isProbed |= request[1] == 1;
            return request[1] == 1 ? null : Answer(request, writeTakes: 0);
        });
        await using var client = new ModbusClient(wire.Endpoint(), _time);
        await using var bench = await StartAsync(client, timeout);

        // Handlers run on this thread, so the wait for the test's reply has begun when the request has been sent.
        bench.Master.Send($"C0 05 0C01 17 01 {LatchOn}");
        isProbed.Should().BeTrue();
        bench.Advance(timeout == 3500 ? 250 : 1000);

        ((await bench.Master.NextAsync())[^1], _writes).Should().Be((0, 1));
    }

    private byte[] Answer(byte[] request, int writeTakes)
    {
        if (request[1] == 1)
        {
            return Wire.Frame("01 81 03");
        }

        _writes++;
        _time.Advance(TimeSpan.FromMilliseconds(writeTakes));
        return request;
    }

    private Task<Bench> StartAsync(ModbusClient client, int timeout)
    {
        var meter = new ModbusMeter(_list, client, new() { Timing = new() { Timeout = TimeSpan.FromMilliseconds(timeout) } });
        return Bench.StartAsync(builder => builder.UseProfile(new PointListProfile(_list), meter), _time);
    }
}
