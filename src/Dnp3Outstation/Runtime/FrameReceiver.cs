using Dnp3Outstation.Application;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Handlers;
using Dnp3Outstation.Link;
using Microsoft.Extensions.Logging;

namespace Dnp3Outstation.Runtime;

/// <summary>Finds the frames on one connection, and takes each to the outstations that it is addressed to.</summary>
internal sealed class FrameReceiver : IReceiver, IFrameHandler
{
    private const int MostListed = 8;
    private const int MostUnknownPairs = 64;

    // About what is made from a runner on: the station, its first session, its endpoint and its router.
    private const int OutstationOctets = 3840;

    private readonly ChannelRouter _router;
    private readonly Connection _connection;
    private readonly FrameScanner _scanner;

    // On a shared line other outstations' traffic never ends, so each pair of addresses is reported once.
    private HashSet<(ushort Source, ushort Destination)>? _unknownPairs;

    // The scanner skips octets in small steps. Observers are shown each run of them as one piece.
    private List<byte>? _skipped;
    private bool _skipsDamage;

    // The next frame is most likely for the same outstation as the last.
    private nint _lastRunner;

    public FrameReceiver(ChannelRouter router, Connection connection)
    {
        _router = router;
        _connection = connection;
        _scanner = new(this);
    }

    public bool HasMaster => _connection.HasMaster;

    public void Prepare() => Prefetch.From(_lastRunner, OutstationOctets);

    public void Receive(ReadOnlySpan<byte> octets)
    {
        _scanner.Feed(octets);
        ShowSkipped();
    }

    public void EndOfBurst()
    {
        _scanner.EndOfBurst();
        ShowSkipped();
    }

    public void Closed() => _router.Closed(_connection);

    void IFrameHandler.OnDamage(FrameStatus fault)
    {
        ShowSkipped();
        _skipsDamage = true;
        _router.CountDamage();
        _router.Logger.DamagedFrame(_connection.ChannelName, fault);
    }

    void IFrameHandler.OnSkipped(ReadOnlySpan<byte> octets)
    {
        if (_router.ShowsDropped)
        {
            _skipped ??= [];
            _skipped.AddRange(octets);
        }
    }

    void IFrameHandler.OnFrame(FrameHeader header, ReadOnlySpan<byte> data)
    {
        ShowSkipped();

        // Other outstations' replies, and on some lines the echo of our own.
        if (!header.IsFromMaster)
        {
            ShowIgnored(header, data);
            return;
        }

        if (!header.IsConsistentWith(data.Length))
        {
            _router.CountDamage();
            _router.Logger.InconsistentFrame(_connection.ChannelName, header);
            ShowIgnored(header, data);
            return;
        }

        try
        {
            if (!Deliver(header, data))
            {
                ReportMisaddressed(header);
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
            if (_router.Find(header.Destination) is { } addressed)
            {
                _lastRunner = Prefetch.AddressOf(addressed.Runner);
                return addressed.Receive(_connection, header, data);
            }

            ShowIgnored(header, data);
            return false;
        }

        var isTaken = false;
        foreach (var station in _router.Stations)
        {
            isTaken |= station.Receive(_connection, header, data);
        }

        return isTaken;
    }

    private void ShowIgnored(FrameHeader header, ReadOnlySpan<byte> data)
    {
        if (_router.ShowsDropped)
        {
            Show(TrafficKind.IgnoredFrame, Frame.ToOctets(header, data));
        }
    }

    private void ShowSkipped()
    {
        if (_skipped is { } octets)
        {
            _skipped = null;
            Show(_skipsDamage ? TrafficKind.DamagedFrame : TrafficKind.Noise, [.. octets]);
        }

        _skipsDamage = false;
    }

    private void Show(TrafficKind kind, byte[] octets)
    {
        SessionTrace.Dropped(_router.TrafficLogger, kind, octets);
        foreach (var station in _router.Observed)
        {
            station.ShowDropped(_connection, kind, octets);
        }
    }

    private void ReportMisaddressed(FrameHeader header)
    {
        _router.Strays.Add(_connection, header);
        if (!_router.Logger.IsEnabled(LogLevel.Warning) || _unknownPairs?.Count >= MostUnknownPairs)
        {
            return;
        }

        _unknownPairs ??= [];
        var isNew = _unknownPairs.Add((header.Source, header.Destination));
        if (isNew)
        {
            var stations = _router.Stations;
            var configured = string.Join(
                "; ", stations.OrderBy(station => station.Address).Take(MostListed)) + (stations.Count > MostListed ? "; and more" : "");
            _router.Logger.UnknownAddress(_connection.ChannelName, header.Source, header.Destination, configured);
        }
    }
}
