using System.Diagnostics;
using System.IO.Ports;
using Dnp3Outstation.Serial;
using Microsoft.Win32.SafeHandles;

namespace Dnp3Outstation.Channels.Tests;

public sealed class SerialChannelTests
{
    private static readonly LineOptions Eager = new() { Backoff = new() { First = Ms(5), Longest = Ms(20) } };

    [Fact]
    public async Task Every_octet_value_passes_both_ways_and_stale_input_is_dropped()
    {
        using var terminal = new PseudoTerminal();
        await terminal.Stream.SendAsync("DE AD");
        await using var bench = await EchoBench.OpenAsync(new SerialChannel(terminal.Path));
        var octets = Enumerable.Range(0, 256 * 40).Select(value => (byte)value).ToArray();

        var reading = terminal.Stream.TakeAsync(octets.Length);
        await terminal.Stream.WriteAsync(octets, Cancel);

        (await reading).Should().Equal(octets);
        var peer = await bench.PeerAsync();
        await UntilAsync(() => peer.Bursts > 0);
    }

    [Fact]
    public async Task Line_settings_reach_the_device_and_can_be_changed_while_it_runs()
    {
        using var terminal = new PseudoTerminal();
        var settings = new SerialSettings { BaudRate = 19200, Parity = Parity.Odd, StopBits = StopBits.Two };
        var channel = new SerialChannel(terminal.Path, settings with { Handshake = Handshake.RequestToSend });
        await using var bench = await EchoBench.OpenAsync(channel);
        Stty(terminal).Should().Contain(["19200", "parodd", "cstopb", "crtscts"]);

        channel.Change(new() { BaudRate = 1200, Parity = Parity.Even, Handshake = Handshake.None });

        await UntilAsync(() => Stty(terminal).Contains("-crtscts"), () => string.Join('\n', bench.Log.Lines));
        await terminal.Stream.ExpectEchoAsync();
        Stty(terminal).Should().Contain(["1200", "-parodd", "cstopb"]);
        bench.Peers.Should().HaveCount(1, "the line stays open");
    }

    [Theory]
    [InlineData(Parity.Mark, "parodd")]
    [InlineData(Parity.Space, "-parodd")]
    public async Task Mark_and_space_parity_reach_the_driver_and_do_not_outlast_their_setting(Parity parity, string sense)
    {
        using var terminal = new PseudoTerminal();
        var channel = new SerialChannel(terminal.Path, new() { Parity = parity });
        for (var round = 0; round < 2; round++)
        {
            await using var earlier = await EchoBench.OpenAsync(channel);
            Stty(terminal).Should().Contain(["cmspar", sense]);
        }

        await using var bench = await EchoBench.OpenAsync(new SerialChannel(terminal.Path, new() { Parity = Parity.Even }));
        Stty(terminal).Should().Contain(["-cmspar", "-parodd"]);
    }

    [Fact]
    public async Task A_line_can_be_opened_again_while_a_starting_child_process_has_its_descriptors()
    {
        using var terminal = new PseudoTerminal();
        var channel = new SerialChannel(terminal.Path);
        List<SafeFileHandle> copies;
        await using (await EchoBench.OpenAsync(channel))
        {
            copies = terminal.CopyDescriptors();
        }

        var reopen = async () => await (await EchoBench.OpenAsync(channel)).DisposeAsync();

        copies.Should().HaveCountGreaterThan(1, "the channel had the device open beside the test");
        await reopen.Should().NotThrowAsync();
        copies.ForEach(copy => copy.Dispose());
    }

    [Fact]
    public async Task One_and_a_half_stop_bits_are_refused_where_the_system_has_none()
    {
        using var terminal = new PseudoTerminal();
        var open = () => EchoBench.OpenAsync(new SerialChannel(terminal.Path, new() { StopBits = StopBits.OnePointFive }));
        await open.Should().ThrowAsync<ChannelException>().WithMessage("*1.5 stop bits*");
    }

    [Fact]
    public async Task A_line_with_parity_can_be_opened_again()
    {
        using var terminal = new PseudoTerminal();
        var channel = new SerialChannel(terminal.Path, new() { Parity = Parity.Even });
        for (var round = 0; round < 2; round++)
        {
            await using var bench = await EchoBench.OpenAsync(channel);
            await terminal.Stream.ExpectEchoAsync();
        }
    }

    [Fact]
    public async Task A_change_that_the_device_refuses_is_logged_and_undone()
    {
        using var terminal = new PseudoTerminal();
        var channel = new SerialChannel(terminal.Path, options: Eager);
        await using var bench = await EchoBench.OpenAsync(channel);

        channel.Change(new() { BaudRate = 1200, Rts = RtsControl.KernelRs485 });

        await bench.Log.ExpectAsync("its driver has no RS-485 mode");
        await bench.PeerAsync(1);
        await terminal.Stream.ExpectEchoAsync();
        channel.Settings.Should().Be(new SerialSettings());
        Stty(terminal).Should().Contain("9600");
    }

    [Fact]
    public void A_profiles_defaults_lie_beneath_the_users_settings_and_changes_above()
    {
        var user = new SerialSettings { BaudRate = 9600, Parity = Parity.None };
        var channel = new SerialChannel("COM3", user);

        channel.SetDefaults(new() { BaudRate = 2400, Parity = Parity.Even, MinResponseTime = Ms(5) });
        channel.Change(new() { Parity = Parity.Odd });
        channel.Change(new() { Echoes = true });
        Assert.Throws<ArgumentException>(() => channel.Change(new() { BaudRate = 0 }));

        channel.UserSettings.Should().Be(user);
        channel.Settings.Should().Be(user with { Parity = Parity.Odd, MinResponseTime = Ms(5), Echoes = true });
    }

    [Fact]
    public void Every_setting_takes_part_in_the_layers()
    {
        var full = new SerialSettings();
        foreach (var property in typeof(SerialSettings).GetProperties().Where(property => property.CanWrite))
        {
            property.SetValue(full, Activator.CreateInstance(Nullable.GetUnderlyingType(property.PropertyType)!));
        }

        new SerialSettings().WithDefaults(full).Equals(full).Should().BeTrue();
        full.WithDefaults(new()).Equals(full).Should().BeTrue();
    }

    [Fact]
    public async Task The_device_is_reopened_when_it_returns()
    {
        using var folder = new ScratchFolder();
        var path = folder.PathOf("ttyUSB0");
        using var first = new PseudoTerminal();
        using var second = new PseudoTerminal();
        File.CreateSymbolicLink(path, first.Path);
        await using var bench = await EchoBench.OpenAsync(new SerialChannel(path, options: Eager));
        await first.Stream.ExpectEchoAsync();

        File.Delete(path);
        first.Dispose();
        await bench.Log.ExpectAsync("disconnected: The serial device has gone");
        await bench.Log.ExpectAsync("there is no such device; trying again");
        File.CreateSymbolicLink(path, second.Path);

        await bench.PeerAsync(1);
        await second.Stream.ExpectEchoAsync();
    }

    [Fact]
    public void A_device_that_cannot_be_used_gets_one_line_with_the_cause()
    {
        using var folder = new ScratchFolder();
        using var terminal = new PseudoTerminal();
        var missing = folder.PathOf("ttyUSB9");

        Refusal(missing).Should().Be($"Cannot open the serial port {missing}: there is no such device.");
        Refusal(folder.Write("notes.txt", "")).Should().EndWith(": it is not a serial device.");
        Refusal(terminal.Path, RtsControl.KernelRs485).Should().Contain(": its driver has no RS-485 mode");
        Refusal(terminal.Path, RtsControl.WhileSending).Should().Contain(": it has no RTS line");
        using var line = SerialLine.Open(terminal.Path);
        Refusal(terminal.Path).Should().EndWith(": it is already in use.");

        static string Refusal(string path, RtsControl? rts = null) =>
            Assert.Throws<ChannelException>(() => SerialLine.Open(path, new() { Rts = rts })).Message;
    }

    [Fact]
    public void A_bad_setting_is_named()
    {
        Refusal(new() { DataBits = 9 }).Should().Be("DataBits is 9; it must be from 5 to 8.");
        Refusal(new() { StopBits = StopBits.None }).Should().Be("StopBits is None; it must be One or Two or OnePointFive.");
        Refusal(new() { MinResponseCharacters = double.NaN }).Should().StartWith("MinResponseCharacters is NaN");
        Refusal(new() { Handshake = Handshake.RequestToSend, Rts = RtsControl.Off })
            .Should().Be("With hardware flow control, Rts is Off; it must be On.");

        static string Refusal(SerialSettings settings) =>
            Assert.Throws<ArgumentException>(() => new SerialChannel("COM3", settings)).Message;
    }

    [Fact]
    public async Task A_plain_line_survives_a_cancelled_read_and_reports_being_unplugged()
    {
        using var terminal = new PseudoTerminal();
        await using var line = SerialLine.Open(terminal.Path);
        using var impatience = new CancellationTokenSource();

        var reading = line.ReadAsync(new byte[8], impatience.Token).AsTask();
        await impatience.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(reading.Limited);
        await terminal.Stream.SendAsync("01 03");
        await line.ExpectAsync("01 03");

        terminal.Dispose();
        await Assert.ThrowsAsync<IOException>(() => line.TakeAsync(1));
        await Assert.ThrowsAsync<IOException>(() => line.SendAsync("01"));
    }

    [Fact]
    public async Task A_line_that_was_handed_over_outlives_its_channel()
    {
        using var terminal = new PseudoTerminal();
        var bench = await EchoBench.OpenAsync(new SerialChannel(terminal.Path, new() { DelayBeforeSending = Ms(20) }));
        var connection = (await bench.PeerAsync()).Connection;

        connection.Send([0xAA]);
        await using var stream = await connection.HandOverAsync(Cancel);
        await bench.DisposeAsync();

        await stream.SendAsync("BB");
        await terminal.Stream.ExpectAsync("AA BB");
        await terminal.Stream.SendAsync("CC");
        await stream.ExpectAsync("CC");
    }

    private static TimeSpan Ms(int milliseconds) => TimeSpan.FromMilliseconds(milliseconds);

    private static string[] Stty(PseudoTerminal terminal)
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "only root can inspect a port that is open exclusively");
        var start = new ProcessStartInfo(OutsideProgram.Require("stty"), ["-a", "-F", terminal.Path]) { RedirectStandardOutput = true };
        using var stty = Process.Start(start)!;
        return stty.StandardOutput.ReadToEnd().Split();
    }
}
