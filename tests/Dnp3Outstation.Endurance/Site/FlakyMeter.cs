using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Endurance.Site;

/// <summary>
/// A Modbus TCP meter that misbehaves now and then. All its values follow from the number of its reading. It moves to the next reading
/// only once the outstation shows this one, so every reading must become an event, however many replies are lost.
/// </summary>
internal sealed class FlakyMeter(int seed) : IDisposable
{
    public const string Map = """
        type,name,class,table,protocol address,data type,word order
        analog,Reading,1,holding,0,uint32,ABCD
        analog,Voltage,2,holding,2,float32,ABCD
        counter,Energy,3,holding,4,uint32,ABCD
        analog output,Setpoint,0,holding,6,uint32,ABCD
        """;

    /// <summary>The setpoint of controls that must never arrive.</summary>
    public const int Forged = 2_000_000_000;
    public const int TimeoutMs = 200;

    private const int ReadRegisters = 3, WriteRegisters = 16, Header = 7, ReadsForAFault = 50;

    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Random _random = new(seed);
    private readonly Lock _gate = new();
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _silentUntil;
    private volatile int _reading = 1;
    private volatile int _setpoint;
    private volatile bool _isResting;

    private enum Fault { None, Silence, Outage, Late, Split, Hangup, Noise, OtherTransaction, CutShort, Refusal, ZeroCount, NotANumber }

    public int Reading => _reading;

    public int Setpoint => _setpoint;

    public int Faults { get; private set; }

    public static double VoltageAt(double reading) => 220 + (reading % 160 / 8);

    public static double EnergyAt(double reading) => 700_000 + (3 * reading);

    public string Listen()
    {
        _listener.Start();
        return $"tcp:{_listener.LocalEndpoint}";
    }

    /// <summary>Ends the faults and keeps the reading, so that the master can catch up.</summary>
    public void Rest()
    {
        lock (_gate)
        {
            _isResting = true;
        }
    }

    /// <param name="shownReading">The reading that the outstation has.</param>
    /// <param name="stopping">Ends the meter.</param>
    public async Task ServeAsync(Func<double> shownReading, CancellationToken stopping)
    {
        while (true)
        {
            using var line = await _listener.AcceptTcpClientAsync(stopping);
            line.NoDelay = true;
            try
            {
                while (await AnswerAsync(line.GetStream(), shownReading, stopping))
                {
                }
            }
            catch (IOException)
            {
                // The gateway drops a connection that has misbehaved, and makes another.
            }
        }
    }

    public void Dispose() => _listener.Dispose();

    private static byte[] Reply(byte[] request, params byte[] pdu) => [.. request[..5], (byte)(1 + pdu.Length), request[6], .. pdu];

    /// <summary>Returns false to hang up.</summary>
    private async Task<bool> AnswerAsync(NetworkStream line, Func<double> shownReading, CancellationToken stopping)
    {
        var request = new byte[260];
        await line.ReadExactlyAsync(request.AsMemory(0, Header), stopping);
        await line.ReadExactlyAsync(request.AsMemory(Header, request[5] - 1), stopping);
        if (request[Header] == WriteRegisters)
        {
            Write(BinaryPrimitives.ReadInt32BigEndian(request.AsSpan(13)));
            await line.WriteAsync(Reply(request, request[Header..12]), stopping);
            return true;
        }

        var fault = Advance(shownReading());
        var reply = Read(request, fault);
        switch (fault)
        {
            case Fault.Silence or Fault.Outage:
                return true;
            case Fault.Late:
                await Task.Delay(TimeoutMs * 3 / 2, stopping);
                break;
            case Fault.Split or Fault.Hangup:
                await line.WriteAsync(reply.AsMemory(0, 10), stopping);
                await Task.Delay(20, stopping);
                reply = fault == Fault.Split ? reply[10..] : [];
                break;
        }

        await line.WriteAsync(reply, stopping);
        return fault != Fault.Hangup;
    }

    private void Write(int setpoint)
    {
        TrialFailedException.Unless(setpoint != Forged, "A control that was not authenticated has reached a meter.");
        TrialFailedException.Unless(setpoint > _setpoint, $"Setpoint {setpoint} reached a meter after {_setpoint}: twice, or late.");
        _setpoint = setpoint;
    }

    private Fault Advance(double shownReading)
    {
        lock (_gate)
        {
            if (_isResting)
            {
                return Fault.None;
            }

            _reading += shownReading == _reading ? 1 : 0;
        }

        if (_clock.Elapsed < _silentUntil)
        {
            return Fault.Silence;
        }

        var fault = _random.Next(ReadsForAFault) == 0 ? (Fault)_random.Next(1, (int)Fault.NotANumber + 1) : Fault.None;
        Faults += fault == Fault.None ? 0 : 1;
        _silentUntil = fault == Fault.Outage ? _clock.Elapsed + TimeSpan.FromSeconds(2) : _silentUntil;
        return fault;
    }

    private byte[] Read(byte[] request, Fault fault)
    {
        var registers = new byte[16];
        BinaryPrimitives.WriteInt32BigEndian(registers, Reading);
        BinaryPrimitives.WriteSingleBigEndian(registers.AsSpan(4), fault == Fault.NotANumber ? float.NaN : (float)VoltageAt(Reading));
        BinaryPrimitives.WriteInt32BigEndian(registers.AsSpan(8), fault == Fault.ZeroCount ? 0 : (int)EnergyAt(Reading));
        BinaryPrimitives.WriteInt32BigEndian(registers.AsSpan(12), Setpoint);
        var asked = registers.AsSpan(2 * request[9], 2 * request[11]).ToArray();

        // A reply that must be thrown away has values that no reading has.
        var wrong = Array.ConvertAll(asked, _ => (byte)0x42);
        return fault switch
        {
            Fault.Noise => wrong,
            Fault.OtherTransaction => Reply([(byte)~request[0], .. request[1..]], [ReadRegisters, (byte)wrong.Length, .. wrong]),
            Fault.CutShort => Reply(request, [ReadRegisters, (byte)(wrong.Length - 2), .. wrong[2..]]),
            Fault.Refusal => Reply(request, ReadRegisters | 0x80, (byte)(_random.Next(2) == 0 ? 4 : 6)),
            _ => Reply(request, [ReadRegisters, (byte)asked.Length, .. asked]),
        };
    }
}
