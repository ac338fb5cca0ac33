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

    private readonly FakeTimeProvider _time = new();
    private readonly PointList _list = Lists.Read("type,name,table,address,access\nbo,r,coil,7,W", Lists.Plain);
    private int _writes;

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
