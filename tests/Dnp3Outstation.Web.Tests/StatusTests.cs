using Dnp3Outstation.Authentication;
using Dnp3Outstation.Channels;
using Dnp3Outstation.Gateway;
using Dnp3Outstation.Meters.Modbus;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Storage;
using Microsoft.AspNetCore.Builder;

namespace Dnp3Outstation.Web.Tests;

public sealed class StatusTests : IAsyncDisposable
{
    private readonly PageBench _page = new();

    public ValueTask DisposeAsync() => _page.DisposeAsync();

    [Fact]
    public async Task A_polled_outstation_is_healthy_and_a_stopped_one_is_not()
    {
        await _page.StartAsync();
        await _page.Bench.Master.PollAsync(Cancel);

        (await _page.ProblemsAsync()).Should().BeEmpty();
        (await _page.TextAsync("healthz")).Should().Be("Healthy\n");

        await _page.Outstation.StopAsync(Cancel);
        (await _page.ProblemsAsync()).Should().ContainSingle().Which.Should().StartWith("fault: Outstation 10 is not running");
        (await _page.StatusAsync("healthz")).Should().Be(503);
    }

    [Theory]
    [InlineData(11, 1, "fault: Master 1 is sending to outstation 11, which is not here*This channel has outstation 10*")]
    [InlineData(10, 3, "fault: Master 3 is sending, but outstation 10 does not know it*It answers master 1*")]
    public async Task Frames_with_a_wrong_address_are_a_fault_until_the_master_is_heard(int outstation, int master, string problem)
    {
        await _page.StartAsync();
        await using var stranger = TestMaster.Over(_page.Bench.Channel.Connect(), new() { Outstation = outstation, Master = master });
        await stranger.SendAsync(FunctionCode.Read, cancellationToken: Cancel);

        (await _page.ProblemsAsync()).Should().ContainSingle().Which.Should().Match(problem);

        await _page.Bench.Master.PollAsync(Cancel);
        (await _page.JsonAsync("api/status"))["health"]!.ToString().Should().Be("Healthy");
    }

    [Fact]
    public async Task A_buffer_is_a_warning_before_it_overflows_and_a_fault_after()
    {
        _page.Builder.ConfigureMasters(master => master with { Events = new() { Capacity = 10 } });
        await _page.StartAsync();

        Change(100, 8);
        (await _page.ProblemsAsync()).Should().ContainMatch("warning: *is about to overflow. It is 80% full*");
        Change(200, 5);
        (await _page.ProblemsAsync())[0].Should().Match("fault: *has overflowed. Events were lost: 3 so far*");

        void Change(int first, int count) =>
            Enumerable.Range(first, count).ToList().ForEach(value => _page.Outstation.Update(_page.Level, value));
    }

    [Fact]
    public async Task An_input_that_nothing_feeds_is_named_once_the_meter_has_had_its_time()
    {
        _page.Builder.Points.AddBinaryInput(0, "door");
        _page.Builder.Points.AddBinaryOutput(0, "pump");
        await _page.StartAsync();

        (await _page.ProblemsAsync()).Should().NotContainMatch("*feeds*");
        _page.Time.Advance(TimeSpan.FromSeconds(3));
        (await _page.ProblemsAsync()).Should().ContainMatch("warning: No source for 1 point. door.*");
    }

    [Fact]
    public async Task A_failed_request_is_a_warning_for_five_minutes()
    {
        await _page.StartAsync();
        await _page.Bench.Master.RequestAsync("01 63 01 06", Cancel);

        (await _page.ProblemsAsync()).Should().ContainMatch("warning: 1 request of master 1 got an error*");
        _page.Time.Advance(TimeSpan.FromMinutes(5));
        (await _page.ProblemsAsync()).Should().NotContainMatch("*got an error*");
    }

    [Fact]
    public async Task A_certificate_is_a_warning_before_it_expires_and_a_fault_after()
    {
        _page.Time.SetUtcNow(new DateTimeOffset(Certificates.Ours.NotAfter).AddHours(-3.5));
        _page.Builder.AddChannel(new TcpServerChannel("127.0.0.1:0", new() { Tls = Certificates.TrustingTheAuthority }));
        await _page.StartAsync();

        (await _page.ProblemsAsync()).Should().ContainMatch("warning: The certificate of tls 127.0.0.1:* expires within a day*");
        (await _page.TextAsync("healthz")).Should().Be("Degraded\n");
        _page.Time.Advance(TimeSpan.FromHours(4));
        (await _page.ProblemsAsync()).Should().ContainMatch("fault: The certificate of * is not valid*expired at*");
    }

    [Fact]
    public async Task The_pages_own_certificate_is_a_warning_before_it_expires_and_a_fault_after()
    {
        var end = new DateTimeOffset(Certificates.Ours.NotAfter);
        _page.Time.SetUtcNow(end.AddDays(-31));
        _page.Certificate = Certificates.Ours;
        await _page.StartAsync();

        (await _page.TextAsync("healthz")).Should().Be("Healthy\n");
        (await _page.TextAsync("metrics")).Should().Contain($"dnp3_page_certificate_expiry_timestamp_seconds {end.ToUnixTimeSeconds()}\n");
        _page.Time.Advance(TimeSpan.FromDays(1.5));
        (await _page.ProblemsAsync()).Should().ContainMatch("warning: The certificate of this page expires in 29 days*");
        (await _page.TextAsync("healthz")).Should().Be("Degraded\n");
        _page.Time.Advance(TimeSpan.FromDays(30));
        (await _page.ProblemsAsync()).Should().ContainMatch("fault: The certificate of this page has expired*");
    }

    [Fact]
    public async Task A_master_with_the_wrong_update_key_is_a_warning_and_counts_in_the_metrics()
    {
        var user = new UserOptions { UpdateKey = new("the right key 16"u8) };
        _page.Builder.ConfigureMasters(master => master with { Authentication = new() { Users = [user] } });
        await _page.StartAsync();

        await _page.Bench.Master.Awaiting(master => master.AuthenticateAsync(new() { UpdateKey = new("the wrong key 16"u8) }, Cancel))
            .Should().ThrowAsync<NotAuthenticatedException>();

        (await _page.ProblemsAsync()).Should().ContainMatch("warning: Master 1 has failed to authenticate 1 time*same update key*");
        (await _page.TextAsync("metrics")).Should().MatchRegex("dnp3_authentication_failures_total{.*} 1\n");
    }

    [Fact]
    public async Task A_store_that_fails_is_a_fault_with_its_error()
    {
        using var store = new FillingDisk();
        _page.Builder.UseStore(store);
        await _page.StartAsync();

        store.IsFull = true;
        _page.Outstation.Update(_page.Level, 9);
        while (_page.Outstation.GetStatus().StoreFailure is null)
        {
            _page.Time.Advance(TimeSpan.FromSeconds(1));
            await Task.Delay(10, Cancel);
        }

        (await _page.ProblemsAsync()).Should().ContainMatch("fault: The store has failed*No space left*").And.NotContainMatch("*TROUBLE*");
        (await _page.TextAsync("metrics")).Should().MatchRegex("dnp3_store_failed{.*} 1\n");
        store.IsFull = false;
    }

    [Fact]
    public async Task A_Modbus_line_that_cannot_be_opened_is_a_fault_and_shows_in_the_traffic()
    {
        await using var line = new ModbusClient(ModbusEndpoint.RtuOverStream("bus", _ => throw new IOException("unplugged")), _page.Time);
        await _page.StartAsync(new() { ModbusLines = new Dictionary<string, ModbusClient> { ["bus"] = line } });
        await _page.JsonAsync("api/traffic");

        await line.Awaiting(each => each.GetUnit(4).ReadHoldingRegistersAsync(100, 2, Cancel)).Should().ThrowAsync<ModbusException>();

        (await _page.ProblemsAsync())[0].Should().Match("fault: Modbus unit 4 on bus has never answered*unplugged*");
        (await _page.TextAsync("metrics")).Should().Contain("dnp3_modbus_unit_up{line=\"bus\",unit=\"4\"} 0\n");
        var row = (await _page.JsonAsync("api/traffic"))["rows"]![0]!;
        $"{row["summary"]}: {row["problem"]}".Should().Be("Read holding registers 100 to 101: Line down");
    }

    [Fact]
    public async Task A_name_cannot_break_out_of_a_metrics_label()
    {
        _page.Builder.ConfigureMasters(master => master with { Name = "a\"b\\c\nd" });
        await _page.StartAsync();
        await _page.Bench.Master.PollAsync(Cancel);

        (await _page.TextAsync("metrics")).Split('\n').Should().Contain("# TYPE dnp3_requests_total counter")
            .And.Contain($$"""dnp3_requests_total{outstation="10@{{_page.Bench.Channel.Name}}",master="a\"b\\c\\u000Ad"} 1""");
    }

    [Fact]
    public async Task The_page_follows_a_gateway_from_before_its_start_through_a_reload()
    {
        await using var gateway = new Dnp3Gateway();
        await _page.HostAsync(_ => { }, app => app.MapDnp3Page("/dnp3", gateway));
        (await _page.StatusAsync("healthz")).Should().Be(503);
        (await _page.StatusAsync("api/points")).Should().Be(404);

        await gateway.StartAsync(Settings("address=7"), Cancel);
        var before = (await _page.JsonAsync("api/status"))["outstations"]![0]!["id"]!.ToString();
        await gateway.ReloadAsync(Settings("address=8"), Cancel);

        (await _page.JsonAsync("api/status"))["outstations"]![0]!["id"]!.ToString().Should().StartWith("8@tcp 127.0.0.1:");
        (await _page.StatusAsync($"api/points?outstation={before}")).Should().Be(404);

        static GatewaySettings Settings(string key) =>
            GatewaySettings.Read(SettingsSource.FromAssignment("tcp=127.0.0.1:0"), SettingsSource.FromAssignment(key));
    }

    private sealed class FillingDisk : IOutstationStore
    {
        private readonly MemoryStore _store = new();

        public bool IsFull { get; set; }

        public StoredData Load() => _store.Load();

        public void Commit(StoreChanges changes) => _store.Commit(IsFull ? throw new IOException("No space left on device") : changes);

        public void Dispose() => _store.Dispose();
    }
}
