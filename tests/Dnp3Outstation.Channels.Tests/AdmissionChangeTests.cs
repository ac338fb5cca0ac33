using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using static Dnp3Outstation.TestKit.Certificates;

namespace Dnp3Outstation.Channels.Tests;

public sealed class AdmissionChangeTests
{
    [Fact]
    public async Task A_new_allow_list_closes_only_the_connections_that_it_excludes()
    {
        var channel = new TcpServerChannel("127.0.0.1:0");
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var staying = await ConnectAsync(channel.LocalEndPoint);
        await using var excluded = await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.2");
        await excluded.ExpectEchoAsync();

        channel.ChangeAllowList(new("127.0.0.1"));

        await excluded.ExpectClosedAsync();
        await staying.ExpectEchoAsync();
        await using var again = await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.2");
        await again.ExpectClosedAsync();

        channel.ChangeAllowList(null);
        await using var welcome = await ConnectAsync(channel.LocalEndPoint, from: "127.0.0.2");
        await welcome.ExpectEchoAsync();
    }

    [Fact]
    public async Task A_renewed_certificate_is_shown_to_new_connections_and_keeps_the_old_ones()
    {
        var channel = Listening(TrustingTheAuthority);
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var connected = await ConnectTlsAsync(channel.LocalEndPoint, Master);
        await connected.ExpectEchoAsync();

        // The test's master trusts only the first certificate.
        channel.ChangeTls(TrustingTheAuthority with { Certificate = Issue("outstation", Authority) });
        await Assert.ThrowsAsync<AuthenticationException>(() => ConnectTlsAsync(channel.LocalEndPoint, Master));
        await connected.ExpectEchoAsync();

        channel.ChangeTls(TrustingTheAuthority);
        await using var later = await ConnectTlsAsync(channel.LocalEndPoint, Master);
        await later.ExpectEchoAsync();
    }

    [Theory]
    [InlineData("authority", "is not trusted")]
    [InlineData("pin", "is not one of those pinned")]
    [InlineData("name", "is not for backup")]
    [InlineData("version", "it uses Tls12")]
    public async Task A_master_that_the_new_settings_refuse_is_disconnected_and_the_others_stay(string changed, string reason)
    {
        var otherAuthority = Issue("other", issuer: null, isAuthority: true);
        var backup = Issue("backup", otherAuthority);
        var tls = TrustingTheAuthority with { Authorities = [Authority, otherAuthority] };
        var channel = Listening(tls);
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var refused = await ConnectTlsAsync(channel.LocalEndPoint, Master, SslProtocols.Tls12);
        await using var staying = await ConnectTlsAsync(channel.LocalEndPoint, backup, SslProtocols.Tls13);
        await refused.ExpectEchoAsync();
        await staying.ExpectEchoAsync();

        channel.ChangeTls(changed switch
        {
            "authority" => tls with { Authorities = [otherAuthority] },
            "pin" => tls with { Authorities = [], PinnedCertificates = [backup] },
            "name" => tls with { PeerName = "backup" },
            _ => tls with { Protocols = SslProtocols.Tls13 },
        });

        await refused.ExpectClosedAsync();
        await bench.Log.ExpectAsync(reason);
        await staying.ExpectEchoAsync();
    }

    [Fact]
    public async Task A_handshake_that_began_before_a_change_is_judged_by_the_new_settings()
    {
        var channel = Listening(TrustingTheAuthority);
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var slow = await ConnectAsync(channel.LocalEndPoint);
        await using var next = await ConnectTlsAsync(channel.LocalEndPoint, Master);

        channel.ChangeTls(TrustingTheAuthority with { PeerName = "backup" });

        await using var late = await ShakeHandsAsync(slow, Master, SslProtocols.Tls13);
        await late.ExpectClosedAsync();
    }

    [Fact]
    public async Task A_TCP_client_keeps_its_connection_until_it_stops_trusting_the_master()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var tls = TrustingTheAuthority with { PeerName = "master" };
        var channel = new TcpClientChannel($"{listener.LocalEndpoint}", new() { Tls = tls });
        await using var bench = await EchoBench.OpenAsync(channel);
        await using var master = new SslStream(new NetworkStream(await listener.AcceptSocketAsync(Cancel), ownsSocket: true));
        await master.AuthenticateAsServerAsync(Master).Limited();
        await master.ExpectEchoAsync();

        channel.ChangeTls(tls with { Certificate = Issue("outstation", Authority) });
        await master.ExpectEchoAsync();

        channel.ChangeTls(tls with { PeerName = "backup" });
        await master.ExpectClosedAsync();
    }

    [Fact]
    public void Faulty_TLS_settings_change_nothing()
    {
        var tls = TrustingTheAuthority;
        var channel = Listening(tls);
        Assert.Throws<ArgumentException>(() => channel.ChangeTls(tls with { Authorities = [] }));
        Assert.Throws<ArgumentException>(() => channel.ChangeTls(tls with { MaxHandshakes = 1 }));
        Assert.Throws<InvalidOperationException>(() => new TcpServerChannel("127.0.0.1:0").ChangeTls(tls));
        channel.Options.Tls.Should().BeSameAs(tls);
    }

    private static TcpServerChannel Listening(TlsOptions tls) => new("127.0.0.1:0", new() { Tls = tls });
}
