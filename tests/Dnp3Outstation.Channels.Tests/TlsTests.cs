using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using static Dnp3Outstation.TestKit.Certificates;

namespace Dnp3Outstation.Channels.Tests;

public sealed class TlsTests
{
    [Theory]
    [InlineData(SslProtocols.Tls12, SslProtocols.Tls13)]
    [InlineData(SslProtocols.Tls13, SslProtocols.Tls12)]
    public async Task Only_the_chosen_version_is_served(SslProtocols chosen, SslProtocols other)
    {
        var channel = Listening(TrustingTheAuthority with { Protocols = chosen });
        await using var bench = await EchoBench.OpenAsync(channel);

        await using var master = await ConnectTlsAsync(channel.LocalEndPoint, Master);
        await ExpectRefusedAsync(channel.LocalEndPoint, Master, other);

        await master.ExpectEchoAsync();
        master.SslProtocol.Should().Be(chosen);
        await bench.Log.ExpectAsync("the TLS handshake failed");
    }

    [Theory]
    [InlineData("missing", "it sent no certificate")]
    [InlineData("expired", "\"CN=master\" expired at")]
    [InlineData("early", "\"CN=master\" is not valid before")]
    [InlineData("foreign", "\"CN=master\" is not trusted")]
    [InlineData("self-signed", "\"CN=master\" is not trusted (UntrustedRoot)")]
    [InlineData("signed by a master", "\"CN=master\" is not trusted")]
    [InlineData("for servers", "\"CN=master\" is not trusted (NotValidForUsage)")]
    [InlineData("misnamed", "\"CN=meter\" is not for master")]
    [InlineData("two lines", "one\\u000Atwo")]
    public async Task A_bad_certificate_is_refused_and_logged_and_displaces_nobody(string kind, string reason)
    {
        var certificate = kind switch
        {
            "expired" => Issue("master", Authority, fromDay: -9, toDay: -2),
            "early" => Issue("master", Authority, fromDay: 2, toDay: 9),
            "foreign" => Issue("master", Issue("authority", issuer: null, isAuthority: true)),
            "self-signed" => Issue("master", issuer: null),
            "signed by a master" => Issue("master", Ours),
            "for servers" => Issue("master", Authority, onlyPurpose: "1.3.6.1.5.5.7.3.1"),
            "misnamed" => Issue("meter", Authority),
            "two lines" => Issue("one\ntwo", issuer: null),
            _ => null,
        };
        var channel = Listening(TrustingTheAuthority with { PeerName = "master" }, maxConnections: 1);
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var silentMaster = await ConnectTlsAsync(channel.LocalEndPoint, Master);
        await bench.PeerAsync();

        await ExpectRefusedAsync(channel.LocalEndPoint, certificate, SslProtocols.Tls12);
        await ExpectRefusedAsync(channel.LocalEndPoint, certificate, SslProtocols.Tls13);

        await bench.Log.ExpectAsync(reason, times: 2);
        await silentMaster.ExpectEchoAsync();
        bench.Peers.Should().HaveCount(1);
    }

    [Fact]
    public async Task A_pinned_certificate_needs_no_authority_but_must_be_in_date()
    {
        var pinned = Issue("master", issuer: null);
        var expired = Issue("master", issuer: null, fromDay: -9, toDay: -2);
        var channel = Listening(new() { Certificate = Ours, PinnedCertificates = [expired, pinned] });
        await using var bench = await EchoBench.OpenAsync(channel);

        await using var master = await ConnectTlsAsync(channel.LocalEndPoint, pinned);
        await ExpectRefusedAsync(channel.LocalEndPoint, Issue("master", issuer: null));
        await ExpectRefusedAsync(channel.LocalEndPoint, expired);

        await master.ExpectEchoAsync();
        await bench.Log.ExpectAsync("is not one of those pinned");
        await bench.Log.ExpectAsync("expired at");
    }

    [Fact]
    public async Task An_intermediate_authority_can_be_listed_beside_its_root()
    {
        var intermediate = Issue("region", Authority, isAuthority: true);
        var channel = Listening(TrustingTheAuthority with { Authorities = [intermediate, Authority] });
        await using var bench = await EchoBench.OpenAsync(channel);

        await using var master = await ConnectTlsAsync(channel.LocalEndPoint, Issue("master", intermediate));

        await master.ExpectEchoAsync();
    }

    [Fact]
    public async Task The_client_certificate_can_be_waived_and_the_secured_stream_handed_over()
    {
        var channel = Listening(new() { Certificate = Ours, RequireClientCertificate = false });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var master = await ConnectTlsAsync(channel.LocalEndPoint, own: null);
        await master.ExpectEchoAsync();

        await using var stream = await (await bench.PeerAsync()).Connection.HandOverAsync(Cancel);

        await master.SendAsync("01 02 03");
        await stream.ExpectAsync("01 02 03");
        await stream.SendAsync("04");
        await master.ExpectAsync("04");
    }

    [Fact]
    public async Task Stalled_handshakes_neither_displace_nor_lock_out_a_master_and_time_out()
    {
        var time = new WatchedTime();
        var channel = Listening(TrustingTheAuthority with { MaxHandshakes = 3 }, maxConnections: 2);
        await using var bench = await EchoBench.OpenAsync(channel, time);
        await using var connected = await ConnectTlsAsync(channel.LocalEndPoint, Master);
        await bench.PeerAsync();
        await using var slow = await ConnectAsync(channel.LocalEndPoint);
        var stalled = new List<NetworkStream>();
        for (var count = 0; count < 10; count++)
        {
            stalled.Add(await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.9"));
            await stalled[^1].SendAsync("16 03 01");
        }

        await bench.Log.ExpectAsync("its TLS handshake was unfinished, and a new connection needed its place", times: 8);
        await using var late = await ShakeHandsAsync(slow, Master);
        await Task.WhenAll(connected.ExpectEchoAsync(), late.ExpectEchoAsync());

        await UntilAsync(() =>
        {
            time.Pass(10_000);
            return bench.Log.Count("the TLS handshake failed: it did not finish within 10 s") == 2;
        });
        await Task.WhenAll(stalled.Select(stream => stream.ExpectClosedAsync()));
        await connected.ExpectEchoAsync();
        stalled.ForEach(stream => stream.Dispose());
    }

    [Fact]
    public async Task Closing_does_not_wait_for_a_stalled_handshake()
    {
        var time = new WatchedTime();
        var channel = Listening(TrustingTheAuthority);
        var bench = await EchoBench.OpenAsync(channel, time);
        await using var stalled = await ConnectAsync(channel.LocalEndPoint);
        await time.ExpectWaitAsync(TimeSpan.FromDays(1).TotalMilliseconds); // The daily look at the certificates.
        await time.ExpectWaitAsync(10_000);

        await bench.DisposeAsync();

        await stalled.ExpectClosedAsync();
    }

    [Theory]
    [InlineData("localhost", null, null)]
    [InlineData("master", "master", null)]
    [InlineData("master", null, "\"CN=master\" is not for localhost")]
    [InlineData(null, null, "\"CN=localhost\" is not trusted")]
    public async Task Dialling_presents_our_certificate_and_checks_the_masters(string? issuedTo, string? peerName, string? refusal)
    {
        using var master = new DialledMaster().Listen();
        var options = new TcpClientOptions
        {
            Tls = TrustingTheAuthority with { PeerName = peerName },
            LocalAddress = System.Net.IPAddress.Loopback,
        };
        await using var bench = await EchoBench.OpenAsync(new TcpClientChannel($"localhost:{master.Port}", options));
        await using var tls = new SslStream(await master.AcceptAsync(), false, (_, certificate, _, _) => Ours.Equals(certificate));
        var own = issuedTo is null ? Issue("localhost", issuer: null) : Issue(issuedTo, Authority);

        var failure = await Record.ExceptionAsync(() =>
            tls.AuthenticateAsServerAsync(own, true, checkCertificateRevocation: false).Limited());

        if (refusal is null)
        {
            failure.Should().BeNull();
            await tls.ExpectEchoAsync();
        }
        else
        {
            await bench.Log.ExpectAsync(refusal);
            bench.Peers.Should().BeEmpty();
        }
    }

    [Fact]
    public void Options_that_would_trust_nobody_or_everybody_by_mistake_are_refused()
    {
        var keyless = X509CertificateLoader.LoadCertificate(Ours.RawData);
        Refusal(new() { Certificate = Ours }).Should().StartWith("Tls.Authorities and Tls.PinnedCertificates are empty");
        Refusal(TrustingTheAuthority with { RequireClientCertificate = false }).Should().StartWith("Tls.RequireClientCertificate is false");
        Refusal(TrustingTheAuthority with { Certificate = keyless }).Should().StartWith("Tls.Certificate has no private key");
        Refusal(TrustingTheAuthority with { Authorities = [Master] }).Should().Contain("must include the self-signed root");
        Refusal(TrustingTheAuthority with { Protocols = SslProtocols.None }).Should().EndWith("must be Tls12, Tls13 or both.");

        static string Refusal(TlsOptions tls) => Assert.Throws<ArgumentException>(() => Listening(tls)).Message;
    }

    private static TcpServerChannel Listening(TlsOptions tls, int maxConnections = 16) =>
        new("127.0.0.1:0", new() { Tls = tls, MaxConnections = maxConnections });
}
