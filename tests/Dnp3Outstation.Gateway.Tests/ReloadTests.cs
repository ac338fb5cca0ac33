using System.IO.Pipelines;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Storage;

namespace Dnp3Outstation.Gateway.Tests;

public sealed class ReloadTests : IAsyncDisposable
{
    private const string ClearRestart = "C0 02 5001 00 07 07 00", ReadClass2 = "C1 01 3C03 06";
    private const string Stored = "'state': 's',", Slower = "'master': { 'selectTimeout': '9s' },";

    // The events 5 and 6 of analog 0, as g32v2.
    private const string TwoEvents = "2002 17 02  00 01 0500  00 01 0600";

    // The same, and then the present value, which every start reports.
    private const string TwoAndTheStart = "2002 17 03  00 01 0500  00 01 0600  00 01 0600";

    private readonly Plant _plant = new();

    public ValueTask DisposeAsync() => _plant.DisposeAsync();

    [Theory]
    [InlineData("", "")]
    [InlineData("", "'address': null, 'log': 'debug'")]
    [InlineData("'address': [10, 11]", "'address': [12, 10]")]
    [InlineData(
        "'outstations': [{ 'address': 10 }, { 'address': 11 }]",
        "'outstations': [{ 'address': 11, 'device': 'pm8000' }, { 'address': 10 }]")]
    public async Task An_outstation_that_did_not_change_is_left_alone(string before, string after)
    {
        await _plant.StartAsync(before);
        var outstation = _plant.Outstations[0];
        var master = await _plant.ConnectAsync();
        (await master.AskAsync(ClearRestart)).ShouldBe("C0 81 1000");

        _plant.Write("list.csv", Plant.Headings + "analog,0,level,2,2,2\n");
        await _plant.ReloadAsync(after);

        _plant.Outstations.Should().Contain(outstation);
        (await master.AskAsync(ReadClass2)).ShouldBe("C1 81 1000");
    }

    [Theory]
    [InlineData("", Slower)]
    [InlineData(Stored, Stored + Slower)]
    [InlineData("", Stored)]
    [InlineData(Stored, "")]
    [InlineData(Stored, "'state': 'elsewhere'")]
    [InlineData(Stored + "'address': 10", Stored + "'address': [10, 11]")]
    [InlineData(Stored + "'address': [10, 11]", Stored + "'address': 10")]
    [InlineData("", "'master': { 'events': { 'capacity': 1 } }")]
    public async Task A_changed_outstation_keeps_its_connection_and_its_events_and_shows_a_restart(string before, string after)
    {
        var master = await StartWithEventsAsync(before);
        await _plant.ReloadAsync(after);
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 9000 {TwoAndTheStart}");
    }

    [Fact]
    public async Task Events_that_a_reload_brought_into_a_store_are_on_its_disk()
    {
        await StartWithEventsAsync("");
        await _plant.ReloadAsync(Stored);
        await _plant.ReloadAsync(Stored + Slower);
        (await (await _plant.ConnectAsync()).AskAsync(ReadClass2)).ShouldBe("E1 81 9000 2002 17 04  00010500 00010600 00010600 00010600");
    }

    [Theory]
    [InlineData("")]
    [InlineData(Stored)]
    public async Task Events_follow_their_point_to_its_index_in_a_changed_list(string keys)
    {
        var master = await StartWithEventsAsync(keys);
        _plant.Write("list.csv", Plant.Headings + "analog,0,flow,0,2,2\nanalog,7,level,2,2,2\n");
        await _plant.ReloadAsync(keys);
        (await master.AskAsync(ReadClass2)).ShouldBe("E1 81 9000 2002 17 03  07 01 0500  07 01 0600  07 01 0600");
    }

    [Fact]
    public async Task Events_of_a_point_that_has_gone_are_not_given_to_the_one_in_its_place()
    {
        var master = await StartWithEventsAsync("");
        _plant.Write("list.csv", Plant.Headings + "analog,0,flow,2,2,2\n");
        await _plant.ReloadAsync();
        (await master.AskAsync(ReadClass2)).ShouldBe("C1 81 9000");
        _plant.Log.Lines.Should().ContainMatch("*2 queued events*");
    }

    [Fact]
    public async Task Events_of_a_removed_outstation_are_not_given_to_another_feeders()
    {
        await StartWithEventsAsync("'outstations': [{ 'address': 10 }, { 'address': 11 }]");
        await _plant.ReloadAsync("'outstations': [{ 'address': 12, 'backend': 'other' }, { 'address': 11 }]");
        (await (await _plant.ConnectAsync(12)).AskAsync(ReadClass2)).ShouldBe("C1 81 9000");
        _plant.Log.Lines.Should().ContainMatch("*unchanged: 1, changed: 0, added: 1, removed: 1*");
    }

    [Fact]
    public async Task An_outstation_takes_its_events_to_a_new_port_and_address()
    {
        await StartWithEventsAsync("");
        await _plant.ReloadAsync("'address': 20, 'tcp': '127.0.0.1:0'");
        (await (await _plant.ConnectAsync(20)).AskAsync(ReadClass2)).ShouldBe($"E1 81 9000 {TwoAndTheStart}");
    }

    [Fact]
    public async Task Frozen_counts_and_what_a_master_wrote_stay_without_a_store()
    {
        _plant.Write("list.csv", Plant.Headings + "analog,0,level,2,2,2\ncounter,0,pulses,0,2,\n");
        var master = await StartWithEventsAsync("");
        _plant.Meter.Set("pulses", 7);
        (await master.AskAsync("C2 07 1400 06")).ShouldBe("C2 81 1400");
        (await master.AskAsync("C3 02 2201 17 01 00 6400")).ShouldBe("C3 81 1400"); // A deadband of 100
        (await master.AskAsync("C4 16 3C02 06 1E00 06")).ShouldBe("C4 81 1400"); // Analogs to class 1
        _plant.Meter.Set("pulses", 9);

        await _plant.ReloadAsync(Slower);

        (await master.AskAsync("C5 01 1502 06")).ShouldBe("C5 81 9600 1502 00 00 00 01 0700");
        _plant.Meter.Set("level", 50, 300);
        (await master.AskAsync("C6 01 3C02 06")).ShouldBe("E6 81 9400 2002 17 02  00 01 0600  00 01 2C01");
    }

    [Theory]
    [InlineData("'adress': 3", "*adress is not a setting*")]
    [InlineData("'master': { 'maxResponseSize': 5 }", "*maxResponseSize is '5'*")]
    [InlineData("'points': 'missing.csv'", "*missing.csv*")]
    [InlineData("'backend': 'nobody'", "backend is 'nobody', but this program has no backend of that name.")]
    [InlineData("'address': [10, 10]", "Address 10 is on * twice*")]
    public async Task Faulty_settings_disturb_nothing(string keys, string message)
    {
        var master = await StartWithEventsAsync("");
        await _plant.Awaiting(plant => plant.ReloadAsync(keys)).Should().ThrowAsync<SettingsException>().WithMessage(message);
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 1000 {TwoEvents}");
    }

    [Fact]
    public async Task A_new_port_that_is_in_use_disturbs_nothing()
    {
        using var squatter = new TcpListener(IPAddress.Loopback, 0);
        squatter.Start();
        var master = await StartWithEventsAsync(Stored);
        await _plant.Awaiting(plant => plant.ReloadAsync($"{Stored} 'tcp': '{squatter.LocalEndpoint}'"))
            .Should().ThrowAsync<ChannelException>().WithMessage("*already in use*");
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 1000 {TwoEvents}");
    }

    [Theory]
    [InlineData("", $"E1 81 1000 {TwoEvents}")]
    [InlineData(Stored, $"E1 81 9000 {TwoAndTheStart}")]
    public async Task A_store_that_cannot_be_opened_brings_the_old_outstation_back_with_its_events(string before, string answer)
    {
        await StartWithEventsAsync($"{before} 'address': 10");
        _plant.Write("file", "not a folder");
        const string Two = "'outstations': [{ 'address': 10, 'state': 't' }, { 'address': 11, 'state': 'file/u' }]";
        await _plant.Awaiting(plant => plant.ReloadAsync(Two)).Should().ThrowAsync<StoreException>();

        (await (await _plant.ConnectAsync()).AskAsync(ReadClass2)).ShouldBe(answer);

        // The failed attempt must leave no second copy of the events behind.
        await _plant.ReloadAsync("'address': 10, 'state': 't'");
        var events = (await (await _plant.ConnectAsync()).AskAsync(ReadClass2))[8..].Chunk(4);
        events.Where(octets => octets[2] == 5).Should().ContainSingle();
    }

    [Fact]
    public async Task A_store_is_never_moved_over_another()
    {
        await StartWithEventsAsync(Stored);
        Directory.CreateDirectory(Path.Combine(_plant.Folder, "t"));
        _plant.Write("t/outstation.db", "another outstation's");
        await _plant.Awaiting(plant => plant.ReloadAsync("'state': 't'"))
            .Should().ThrowAsync<SettingsException>().WithMessage("*of its own*");
    }

    [Fact]
    public async Task A_new_allow_list_on_the_same_port_shuts_out_a_connected_master()
    {
        await _plant.StartAsync();
        await using var stream = await ConnectAsync(_plant.Address);
        await new WireMaster(stream).AskAsync(ClearRestart);
        await _plant.ReloadAsync("'tcp': { 'allow': '192.0.2.0/24' }");
        await stream.ExpectClosedAsync();
        await using var again = await ConnectAsync(_plant.Address);
        await again.ExpectClosedAsync();
    }

    [Fact]
    public async Task A_master_that_a_new_allow_list_admits_notices_nothing()
    {
        var master = await StartWithEventsAsync("");
        await _plant.ReloadAsync("'tcp': { 'allow': '127.0.0.1' }");
        _plant.Log.Lines.Should().ContainMatch("*unchanged: 0, changed: 1*");
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 1000 {TwoEvents}");
        await using var stranger = await ConnectAsync(_plant.Address, from: "127.0.0.2");
        await stranger.ExpectClosedAsync();

        await _plant.ReloadAsync("'tcp': { 'allow': '127.0.0.1' }");
        _plant.Log.Lines.Should().ContainMatch("*unchanged: 1, changed: 0*");

        await _plant.ReloadAsync(Slower);
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 9000 {TwoAndTheStart}");
        await using var admitted = await ConnectAsync(_plant.Address, from: "127.0.0.2");
        (await new WireMaster(admitted).AskAsync(ClearRestart)).ShouldBe("C0 81 1400");
    }

    [Fact]
    public async Task The_allow_list_of_a_refused_configuration_does_not_take_effect()
    {
        var master = await StartWithEventsAsync("");
        await Assert.ThrowsAsync<SettingsException>(
            () => _plant.ReloadAsync("'tcp': { 'allow': '192.0.2.0/24' }, 'master': { 'maxResponseSize': 1 }"));
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 1000 {TwoEvents}");
    }

    [Fact]
    public async Task Masters_come_and_go_without_the_others_noticing()
    {
        var master = await StartWithEventsAsync("'master': { 'address': 1 }");
        await _plant.ReloadAsync("'master': [{ 'address': 2 }, { 'address': 1 }]");
        await using var stream = await ConnectAsync(_plant.Address);
        (await new WireMaster(stream, 2).AskAsync(ReadClass2)).ShouldBe("C1 81 9000");

        await _plant.ReloadAsync("'master': { 'address': 1 }");

        await stream.ExpectClosedAsync();
        (await master.AskAsync(ReadClass2)).ShouldBe($"E1 81 1000 {TwoEvents}");
    }

    [Theory]
    [InlineData("{ 'address': 1 }, { 'address': 2 }", "{ 'address': 1, 'maxResponseSize': 500 }")]
    [InlineData("{ 'address': 1 }, { 'address': 1, 'maxResponseSize': 500 }", "{ 'address': 1, 'maxResponseSize': 500 }")]
    public async Task A_master_that_stays_gets_its_new_settings(string before, string after)
    {
        await _plant.StartAsync($"'master': [{before}]");
        await _plant.ReloadAsync($"'master': [{after}]");
        _plant.Outstations[0].Masters.Should().ContainSingle().Which.MaxResponseSize.Should().Be(500);
    }

    [Fact]
    public async Task A_renewed_certificate_file_is_a_change_that_keeps_connections()
    {
        const string Tls = "'tcp': { 'tls': { 'certificate': 'ours.pem', 'authorities': 'ca.pem' } }";
        var expiring = Certificates.Issue("outstation", Certificates.Authority);
        _plant.Write("ca.pem", Certificates.Authority.ExportCertificatePem());
        _plant.Write("ours.pem", expiring.ExportCertificatePem() + "\n" + expiring.KeyPem());
        await _plant.StartAsync(Tls);

        _plant.Write("ours.pem", Certificates.Ours.ExportCertificatePem() + "\n" + Certificates.Ours.KeyPem());
        await _plant.ReloadAsync(Tls);

        await using var stream = await Certificates.ConnectTlsAsync(_plant.Address, Certificates.Master);
        stream.RemoteCertificate!.GetCertHashString().Should().Be(Certificates.Ours.Thumbprint);

        var master = new WireMaster(stream);
        await master.AskAsync(ClearRestart);
        _plant.Write("ours.pem", expiring.ExportCertificatePem() + "\n" + expiring.KeyPem());
        await _plant.ReloadAsync(Tls);
        (await master.AskAsync(ReadClass2)).ShouldBe("C1 81 1000");
    }

    [Theory]
    [InlineData("'master': { 'unsolicited': { 'initialClasses': [] } }", "'master': { 'unsolicited': {} }")]
    [InlineData("'protocol': { 'freezeSchedule': null }", "'protocol': {}")]
    public async Task Switching_a_default_off_is_a_change(string before, string after)
    {
        await _plant.StartAsync(before);
        await _plant.ReloadAsync(after);
        _plant.Log.Lines.Should().ContainMatch("*unchanged: 0, changed: 1*");
    }

    [Fact]
    public async Task A_Modbus_line_and_its_meters_are_listed_and_kept()
    {
        using var device = new TcpListener(IPAddress.Loopback, 0);
        device.Start();
        _plant.Write("map.csv", "type,name,address,data type\nanalog,level,40001,uint16\n");
        string Keys(int unit) => "'backend': null, 'points': 'map.csv', 'list': { 'addresses': 'modicon' },"
            + $"'modbus': {{ 'line': 'tcp:{device.LocalEndpoint}', 'timeout': '20ms' }},"
            + $"'outstations': [{{ 'address': 1 }}, {{ 'address': 2, 'modbus': {{ 'unit': {unit} }} }}]";
        await _plant.StartAsync(Keys(2));
        var line = _plant.Gateway.ModbusLines.Should().ContainSingle().Subject;
        var first = _plant.Gateway.Meters[0];

        await _plant.ReloadAsync(Keys(3));

        _plant.Gateway.ModbusLines.Should().Equal(line);
        _plant.Gateway.Meters[0].Should().BeSameAs(first);
        _plant.Gateway.Meters.Select(meter => meter.Unit).Should().Equal(1, 3);
    }

    [Fact]
    public async Task A_reload_in_the_middle_of_a_Modbus_read_keeps_its_reply_from_the_new_map()
    {
        using var device = new TcpListener(IPAddress.Loopback, 0);
        device.Start();
        var keys = "'backend': null, 'points': 'map.csv', 'list': { 'addresses': 'modicon' },"
            + $"'modbus': {{ 'line': 'tcp:{device.LocalEndpoint}', 'timeout': '60s', 'interval': '1h' }}";
        _plant.Write("map.csv", "type,name,address,data type\nanalog,level,40001,uint16\n");
        await _plant.StartAsync(keys);
        await using var meter = new NetworkStream(await device.AcceptSocketAsync(Cancel), ownsSocket: true);
        await meter.ExpectAsync("0001 0000 0006 01 03 0000 0001");

        _plant.Write("map.csv", "type,name,address,data type\nanalog,level,40006,uint16\n");
        await _plant.ReloadAsync(keys);
        await meter.ExpectAsync("0002 0000 0006 01 03 0005 0001");
        await meter.SendAsync("0001 0000 0005 01 03 02 0007  0002 0000 0005 01 03 02 0008");

        var outstation = _plant.Outstations[0];
        var level = outstation.Points.OfType<Points.AnalogInput>().Single();
        await UntilAsync(() => outstation.Read(level).Quality == Objects.Quality.Online);
        outstation.Read(level).Value.Should().Be(8);
    }

    [Fact]
    public async Task No_line_of_a_script_is_lost_while_its_outstations_are_replaced()
    {
        const int Lines = 3000, Reloads = 20;
        var input = new Pipe();
        await using var plant = new Plant(new() { OpenInput = () => input.Reader.AsStream(), Output = TextWriter.Null });
        static string Keys(int n) => "'backend': null, 'meter': 'stdin', 'master': { 'events': { 'capacity': 5000 } }, 'outstations': "
            + $"[{{ 'address': 1 }}, {{ 'address': 2, 'master': {{ 'maxResponseSize': {500 + n} }} }}]";
        await plant.StartAsync(Keys(0));
        int[] Queued() => Array.ConvertAll(plant.Outstations, outstation => outstation.GetStatus().Masters[0].QueuedEvents);
        await input.Writer.WriteAsync("level 1\n"u8.ToArray(), Cancel);
        await UntilAsync(() => Queued() is [1, 1]);
        var typing = Task.Run(
            async () =>
            {
                for (var value = 2; value <= Lines; value++)
                {
                    await input.Writer.WriteAsync(Encoding.UTF8.GetBytes($"level {value}\n"), Cancel);
                    await Task.Delay(value % 30 == 0 ? 2 : 0, Cancel);
                }

                await input.Writer.CompleteAsync();
            },
            Cancel);

        for (var n = 1; n <= Reloads; n++)
        {
            await plant.ReloadAsync(Keys(n));
        }

        // Each replacement also reports the present value.
        await typing.Limited();
        await UntilAsync(() => Queued() is [Lines, Lines + Reloads], () => string.Join(' ', Queued()));
    }

    private async Task<WireMaster> StartWithEventsAsync(string keys)
    {
        await _plant.StartAsync(keys);
        var master = await _plant.ConnectAsync();
        await master.AskAsync(ClearRestart);
        _plant.Meter.Set("level", 5, 6);
        return master;
    }
}
