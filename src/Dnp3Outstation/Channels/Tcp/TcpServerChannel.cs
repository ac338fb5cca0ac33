using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels;

/// <summary>A TCP server channel, which listens for masters, with or without TLS.</summary>
public sealed class TcpServerChannel : Channel
{
    private readonly IPEndPoint _endPoint;
    private readonly Admission _admission;
    private ChannelRun? _run;

    /// <summary>Listens on <c>HOST:PORT</c>. HOST is an IP address (IPv6 in brackets), <c>localhost</c>, or <c>*</c> for all.</summary>
    /// <exception cref="ArgumentException">The address or an option is not valid.</exception>
    public TcpServerChannel(string address, TcpServerOptions? options = null)
        : this(NetworkAddress.ParseLocal(address), options)
    {
    }

    /// <summary>Listens on an end point. Port 0 takes a free port.</summary>
    /// <exception cref="ArgumentException">An option is not valid.</exception>
    public TcpServerChannel(IPEndPoint endPoint, TcpServerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(endPoint);
        Options = options ?? new();
        Options.Validate();
        _admission = new(AdmissionRules.Of(Options.Allow, Options.Tls));
        _endPoint = endPoint;
        LocalEndPoint = endPoint;
    }

    /// <inheritdoc/>
    public override string Name => Options.Name ?? $"{Options.Scheme} {_endPoint}";

    /// <summary>The channel's settings.</summary>
    public TcpServerOptions Options { get; private set; }

    /// <summary>Where the channel listens. Once it has opened, this has the port that was taken for port 0.</summary>
    public IPEndPoint LocalEndPoint { get; private set; }

    /// <summary>Replaces the allow-list, also while the channel is open. Connections that it excludes are closed.</summary>
    /// <param name="allow">Who may connect. Null allows everyone.</param>
    public void ChangeAllowList(AllowList? allow) => _admission.Change(rules =>
    {
        Options = Options with { Allow = allow };
        return rules with { Allow = allow };
    });

    /// <summary>
    /// Replaces the certificates and the other TLS settings, also while the channel is open. An open connection continues with the old
    /// certificate, unless the new settings would refuse its master.
    /// </summary>
    /// <exception cref="ArgumentException">A setting is not valid; nothing has changed.</exception>
    /// <exception cref="InvalidOperationException">The channel has no TLS.</exception>
    public void ChangeTls(TlsOptions tls) => _admission.Change(rules =>
    {
        Options.RequireReplaceable(tls, listening: true);
        var changed = rules with { Tls = new(tls) };
        Options = Options with { Tls = tls };
        TlsReview.Log(_run, tls);
        return changed;
    });

    internal override string? ExpiryWarning(DateTimeOffset now) => TlsReview.FirstExpiry(Options.Tls, now);

    internal override ValueTask OpenAsync(ChannelContext context, CancellationToken cancellationToken)
    {
        var socket = NetworkAddress.Bind(_endPoint, ProtocolType.Tcp, Options.IPv6Only);
        LocalEndPoint = (IPEndPoint)socket.LocalEndPoint!;
        _run = Options.StartRun(Name, context);
        _run.Start(new TcpAcceptor(_run, socket, Options, _admission).AcceptAsync);
        TlsReview.Watch(_run, () => Options.Tls);
        return ValueTask.CompletedTask;
    }

    internal override ValueTask CloseAsync() => _run?.StopAsync() ?? ValueTask.CompletedTask;
}
