using System.Net;

namespace Dnp3Outstation.Channels.Tests;

/// <summary>Parsing only: no channel here is opened.</summary>
public sealed class AddressTests
{
    [Theory]
    [InlineData("127.0.0.1:20001", "127.0.0.1:20001")]
    [InlineData(" LocalHost:7 ", "127.0.0.1:7")]
    [InlineData("0.0.0.0", "0.0.0.0:20000")]
    [InlineData("[::1]:5", "[::1]:5")]
    [InlineData("[::1]", "[::1]:20000")]
    [InlineData("::1", "[::1]:20000")]
    public void An_address_to_listen_on_is_read(string text, string expected) =>
        new TcpServerChannel(text).LocalEndPoint.ToString().Should().Be(expected);

    [Theory]
    [InlineData("")]
    [InlineData("20000")]
    [InlineData(":20000")]
    [InlineData("127.1:20000")]
    [InlineData("0127.0.0.1:20000")]
    [InlineData("127.0.0.1:")]
    [InlineData("127.0.0.1:65536")]
    [InlineData("127.0.0.1:-1")]
    [InlineData("[::1:20000")]
    [InlineData("tcp://127.0.0.1:20000")]
    [InlineData("local\nhost:1")]
    public void An_address_that_could_be_misread_is_refused_in_one_line(string text)
    {
        Func<Channel>[] kinds = [() => new TcpServerChannel(text), () => new TcpClientChannel(text), () => new UdpChannel(text)];
        foreach (var kind in kinds)
        {
            Assert.Throws<ArgumentException>(kind).Message.Should().StartWith("The address is \"").And.NotContain("\n");
        }
    }

    [Theory]
    [InlineData("192.0.2.7", "192.0.2.7", true)]
    [InlineData("192.0.2.7", "192.0.2.8", false)]
    [InlineData(" 192.0.2.128/25 ", "::ffff:192.0.2.255", true)]
    [InlineData("192.0.2.128/25", "192.0.2.127", false)]
    [InlineData("::ffff:192.0.2.0/120", "192.0.2.9", true)]
    [InlineData("2001:db8::/32", "2001:db8:ffff::1", true)]
    [InlineData("2001:db8::/32", "2001:db9::1", false)]
    [InlineData("fe80::1", "fe80::1%2", true)]
    [InlineData("0.0.0.0/0", "::1", false)]
    [InlineData("::/0", "::ffff:192.0.2.7", false)]
    public void The_allow_list_matches_addresses_and_networks(string entry, string address, bool allowed) =>
        new AllowList(entry).Contains(IPAddress.Parse(address)).Should().Be(allowed);

    [Theory]
    [InlineData("192.0.2.7/2", "no bit set after the first 2")]
    [InlineData("192.0.2.0/33", "from 0 to 32")]
    [InlineData("192.0.2.0/", "from 0 to 32")]
    [InlineData("192.0.2", "must be an IP address")]
    [InlineData("192.0.2.010", "must be an IP address")]
    [InlineData("master", "must be an IP address")]
    public void A_mistyped_allow_list_entry_is_refused(string entry, string reason) =>
        Assert.Throws<ArgumentException>(() => new AllowList(entry)).Message.Should().Contain(entry).And.Contain(reason);

    [Fact]
    public void A_bad_option_is_named_with_its_value_and_range()
    {
        Refusal(() => new AllowList()).Should().StartWith("The allow-list is empty");
        Refusal(() => new TcpServerChannel("localhost", new() { MaxConnections = 0 }))
            .Should().Be("MaxConnections is 0; it must be from 1 to 10000.");
        Refusal(() => new TcpClientChannel("localhost", new() { Backoff = new() { First = TimeSpan.FromMinutes(1) } }))
            .Should().Be("Backoff.Longest is 30 s; it must be from 60 s to 86400 s.");
        Refusal(() => new UdpChannel("localhost", new() { RemoteEndPoint = IPEndPoint.Parse("[::1]:20000") }))
            .Should().Be("RemoteEndPoint is [::1]:20000; it must be of the same IP version as 127.0.0.1:20000.");

        static string Refusal(Func<object> make) => Assert.Throws<ArgumentException>(make).Message;
    }
}
