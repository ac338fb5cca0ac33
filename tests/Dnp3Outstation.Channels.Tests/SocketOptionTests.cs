using System.Net;
using System.Net.Sockets;

namespace Dnp3Outstation.Channels.Tests;

public sealed class SocketOptionTests
{
    [Fact]
    public void Keep_alive_options_that_the_system_lacks_are_left_out_and_the_rest_are_set()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "it relies on what Linux lets a UDP socket set");

        // A UDP socket stands in for such a system: it takes SO_KEEPALIVE, and refuses every option of TCP.
        using var lacking = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
        var keepAlive = new TcpKeepAlive(lacking);
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);

        keepAlive.Apply(socket, TimeSpan.FromSeconds(30));

        socket.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive).Should().Be(1);
    }

    [Theory]
    [InlineData("*:0", "127.0.0.1", null, "MulticastGroup is 127.0.0.1; it must be a multicast address*")]
    [InlineData("0.0.0.0:0", "ff02::114", null, "MulticastGroup is ff02::114; it must be of the same IP version*")]
    [InlineData("127.0.0.1:0", "239.192.0.1", null, "*it must be every interface, or the group's own.")]
    [InlineData("*:0", null, "127.0.0.1", "MulticastInterface is 127.0.0.1; it must be*")]
    public void A_multicast_group_that_could_never_be_heard_is_refused(string address, string? group, string? on, string message)
    {
        var options = new UdpOptions { MulticastGroup = Parse(group), MulticastInterface = Parse(on) };
        Assert.Throws<ArgumentException>(() => new UdpChannel(address, options)).Message.Should().Match(message);

        static IPAddress? Parse(string? text) => text is null ? null : IPAddress.Parse(text);
    }

    [Fact]
    public void Following_the_port_needs_a_port_to_start_from() =>
        Assert.Throws<ArgumentException>(() => new UdpChannel("127.0.0.1:0", new() { FollowPort = true }))
            .Message.Should().StartWith("RemoteEndPoint is not set");
}
