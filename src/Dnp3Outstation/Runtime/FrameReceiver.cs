using Dnp3Outstation.Application;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>Finds the frames on one connection, and takes each to the outstations that it is addressed to.</summary>
internal sealed class FrameReceiver : IReceiver, IFrameHandler
{
    private const int MostListed = 8;
    private const int MostStrangers = 64;

    private readonly ChannelRouter _router;
    private readonly Connection _connection;
    private readonly FrameScanner _scanner;

    // On a shared line other outstations' traffic never ends, so each pair of addresses is reported once.
    private HashSet<(ushort Source, ushort Destination)>? _strangers;

    public FrameReceiver(ChannelRouter router, Connection connection) => (_router, _connection, _scanner) = (router, connection, new(this));

    public bool HasMaster => _connection.HasMaster;

    public void Receive(ReadOnlySpan<byte> octets) => _scanner.Feed(octets);

    public void EndOfBurst() => _scanner.EndOfBurst();

    public void Closed() => _router.Closed(_connection);

    void IFrameHandler.OnDamage(FrameStatus fault)
    {
        _router.CountDamage();
        _router.Logger.DamagedFrame(_connection.ChannelName, fault);
    }

    void IFrameHandler.OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
    {
        // Other outstations' replies, and on some lines the echo of our own.
        if (!header.IsFromMaster)
        {
            return;
        }

        if (!header.IsConsistentWith(data.Length))
        {
            _router.CountDamage();
            _router.Logger.InconsistentFrame(_connection.ChannelName, header);
            return;
        }

        try
        {
            if (!Deliver(header, data))
            {
                ReportStranger(header);
            }
        }
        catch (Exception error)
        {
            // One thread may serve every connection of the process, so it must survive.
            _router.Logger.InternalFault(error);
        }
    }

    private bool Deliver(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (header.Destination < FrameHeader.SelfAddress)
        {
            return _router.Find(header.Destination)?.Receive(_connection, header, data) ?? false;
        }

        var isTaken = false;
        foreach (var station in _router.Stations)
        {
            isTaken |= station.Receive(_connection, header, data);
        }

        return isTaken;
    }

    private void ReportStranger(FrameHeader header)
    {
        if (_router.Logger.IsEnabled(LogLevel.Warning) && (_strangers ??= []).Count < MostStrangers
            && _strangers.Add((header.Source, header.Destination)))
        {
            var stations = _router.Stations;
            var configured = string.Join(
                "; ", stations.OrderBy(station => station.Address).Take(MostListed)) + (stations.Count > MostListed ? "; and more" : "");
            _router.Logger.UnknownAddress(_connection.ChannelName, header.Source, header.Destination, configured);
        }
    }
}
