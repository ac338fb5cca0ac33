using Dnp3Outstation.Meters.Backends.SunSpec;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Meters.PointLists;
using Dnp3Outstation.Meters.Tests.PointLists;
using Dnp3Outstation.Meters.Tests.Support;
using Dnp3Outstation.Objects;
using Dnp3Outstation.TestKit;
using Microsoft.Extensions.Time.Testing;

namespace Dnp3Outstation.Meters.Tests.SunSpec;

/// <summary>A SunSpec device that a test lays out, and an outstation that shows some of its quantities.</summary>
internal sealed class SunSpecSite : IAsyncDisposable
{
    private readonly Dictionary<int, ushort> _registers = [];
    private readonly Wire _wire;
    private ModbusClient? _client;
    private string[] _quantities = [];
    private int _end;
    private int _body;

    public SunSpecSite(int start = 40000, string maker = "Acme")
    {
        _wire = new(Answer);
        _body = start;
        Put(0, 0x5375, 0x6E53);
        _end = start + 2;
        Model(1, 66, filling: 0).Put(0, [.. maker.Chunk(2).Select(pair => (pair[0] << 8) | pair.ElementAtOrDefault(1))]);
    }

    public Bench Bench { get; private set; } = null!;

    public int MostRegisters { get; set; } = 125;

    /// <summary>Is called after each reply is fixed.</summary>
    public Action AfterRead { get; set; } = () => { };

    public static int[] Float(float value) => [BitConverter.SingleToInt32Bits(value) >>> 16, BitConverter.SingleToInt32Bits(value)];

    /// <summary>Appends a model, which <see cref="Put"/> then fills in.</summary>
    public SunSpecSite Model(int id, int length, int filling = 0x8000)
    {
        _body = _end + 2;
        _end = _body + length;
        return Put(-2, [id, length, .. Enumerable.Repeat(filling, length)]);
    }

    public SunSpecSite End() => Put(_end - _body, 0xFFFF, 0);

    /// <summary>Sets registers of the last model, from an offset after its length.</summary>
    public SunSpecSite Put(int offset, params int[] values)
    {
        lock (_registers)
        {
            foreach (var (n, value) in values.Index())
            {
                _registers[_body + offset + n] = (ushort)value;
            }
        }

        return this;
    }

    /// <summary>The quantities become analogs in order, but for the energies, which become counters.</summary>
    public async Task StartAsync(string quantities, SunSpecOptions? options = null)
    {
        _quantities = quantities.Split(' ');
        var rows = _quantities.Select((name, n) =>
            name.StartsWith("energy", StringComparison.Ordinal) ? $"counter,{n},{name}" : $"analog,{n},{name}");

        // The line's clock stands still, so no request times out however fast the outstation's runs.
        _client = new(_wire.Endpoint(), new FakeTimeProvider());
        var meter = new SunSpecMeter(_client.GetUnit(1), options) { Supervision = new() };
        Bench = await ProfileBench.StartAsync(new PointListProfile(Lists.Read($"type,index,name\n{string.Join('\n', rows)}")), meter);
    }

    public WirePoint Read(string quantity) => quantity.StartsWith("energy", StringComparison.Ordinal)
        ? Bench.Read(20, 1, Array.IndexOf(_quantities, quantity))
        : Bench.Read(30, 6, Array.IndexOf(_quantities, quantity));

    public Task UntilAsync(Func<bool> condition) => Eventually.TrueAsync(() =>
    {
        Bench.Advance(1000);
        return condition();
    });

    public Task UntilAsync(string quantity, Quality quality = Quality.Online) => UntilAsync(() => Read(quantity).Quality == quality);

    /// <summary>Each quantity's value, or NaN where it is not online, once the first is.</summary>
    public async Task<double[]> ValuesAsync()
    {
        await UntilAsync(_quantities[0]);
        return [.. _quantities.Select(Read).Select(point => point.Quality == Quality.Online ? point.Value : double.NaN)];
    }

    public async ValueTask DisposeAsync()
    {
        await Bench.DisposeAsync();
        await _client!.DisposeAsync();
    }

    private byte[] Answer(byte[] request)
    {
        var addresses = Enumerable.Range((request[2] << 8) | request[3], request[5]).ToList();
        lock (_registers)
        {
            var reply = request[1] != 3 ? $"{request[1] | 0x80:X2} 01"
                : addresses.Count > MostRegisters ? "83 03"
                : !addresses.TrueForAll(_registers.ContainsKey) ? "83 02"
                : $"03 {2 * addresses.Count:X2} {string.Concat(addresses.Select(address => $"{_registers[address]:X4}"))}";
            AfterRead();
            return Wire.Frame($"01 {reply}");
        }
    }
}
