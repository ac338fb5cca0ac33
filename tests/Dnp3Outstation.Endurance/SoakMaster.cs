using System.Net;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Options;

namespace Dnp3Outstation.Endurance;

/// <summary>A master that polls or takes unsolicited responses, operates, and reconnects often. It must miss no event.</summary>
internal sealed class SoakMaster(IPEndPoint outstation, MasterOptions options, int seed)
{
    private static readonly byte[] Integrity = [.. TcpMaster.EventClasses, 60, 1, 6];
    private static readonly byte[] LatchOn = [12, 1, 0x17, 1, 0, 3, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    private readonly Random _random = new(seed + options.Address.Value);

    public long LastEvent { get; private set; }

    public long Connections { get; private set; }

    public long Fragments { get; private set; }

    public long Controls { get; private set; }

    public void Run(CancellationToken stopping)
    {
        TcpMaster? abandoned = null;
        while (!stopping.IsCancellationRequested)
        {
            var master = Connect();
            abandoned?.Dispose();
            Converse(master);

            // It leaves with a response unread: by closing, by a reset, or by just connecting anew.
            master.Request(FunctionCode.Read, Integrity);
            var way = _random.Next(3);
            abandoned = way == 0 ? master : null;
            if (way == 1)
            {
                master.Abort();
            }

            (way == 0 ? null : master)?.Dispose();

            // A request still on its way must not be taken for the master's return to the old connection.
            Thread.Sleep(20);
        }

        abandoned?.Dispose();
    }

    public void Drain()
    {
        using var master = Connect();
    }

    private TcpMaster Connect()
    {
        var master = new TcpMaster(outstation, options.Address.Value);
        Connections++;
        master.Exchange(FunctionCode.Read, Integrity, Take);
        return master;
    }

    private void Converse(TcpMaster master)
    {
        if (options.Unsolicited.Enabled)
        {
            master.Exchange(FunctionCode.EnableUnsolicited, TcpMaster.EventClasses, Take);
        }

        for (var turns = _random.Next(100); turns > 0; turns--)
        {
            if (turns % 20 == 0)
            {
                master.Exchange(FunctionCode.Select, LatchOn, Take);
                master.Exchange(FunctionCode.Operate, LatchOn, Take);
                Controls++;
            }

            master.Exchange(FunctionCode.Read, options.Unsolicited.Enabled ? [60, 1, 6] : Integrity, Take);
            Thread.Sleep(10);
        }
    }

    private bool Take(EventFragment response)
    {
        Fragments++;
        foreach (var number in response.Events.Where(number => number > LastEvent))
        {
            LastEvent = number == LastEvent + 1
                ? number
                : throw new TrialFailedException($"Master {options.Address} has missed event {LastEvent + 1}.");
        }

        return true;
    }
}
