using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using Dnp3Outstation.Objects;
using Dnp3Outstation.Points;

namespace Dnp3Outstation.Web.Tests;

public sealed class AccessTests : IAsyncDisposable
{
    private const string WithPassword = $"Authorization: Bearer {PageBench.Password}";
    private const string Token = "0123456789abcdef";

    private readonly PageBench _page = new();

    private static Dnp3PageOptions Forcing => new() { Password = PageBench.Password, Token = Token, AllowForcing = true };

    public ValueTask DisposeAsync() => _page.DisposeAsync();

    [Fact]
    public async Task Without_a_password_only_this_machine_is_answered_and_not_through_a_proxy()
    {
        await _page.StartAsync();

        (await _page.StatusAsync("api/status")).Should().Be(200);
        (await _page.StatusAsync("api/status", null, "X-Forwarded-For: 192.0.2.9")).Should().Be(403);
        _page.Peer = IPAddress.Parse("192.0.2.9");
        (await _page.StatusAsync("api/status")).Should().Be(403);
    }

    [Theory]
    [InlineData("localhost:8080", 200)]
    [InlineData("[::1]:8080", 200)]
    [InlineData("Gateway.example", 200)]
    [InlineData("other.example", 400)]
    [InlineData("localhost.other.example", 400)]
    [InlineData("127.0.0.1.other.example", 400)]
    public async Task The_host_header_must_be_a_known_name(string host, int status)
    {
        await _page.StartAsync(new() { Hosts = ["gateway.example"] });

        (await _page.StatusAsync("", null, $"Host: {host}")).Should().Be(status);
        (await _page.StatusAsync("api/status", null, $"Host: {host}")).Should().Be(status);
    }

    [Theory]
    [InlineData("metrics")]
    [InlineData("api/status")]
    [InlineData("api/overview")]
    [InlineData("api/points")]
    [InlineData("api/point?type=analog-input&index=0")]
    [InlineData("api/activity")]
    [InlineData("api/traffic")]
    [InlineData("api/traffic.pcap")]
    [InlineData("api/points.csv")]
    [InlineData("api/device-profile.xml")]
    public async Task With_a_password_all_data_needs_it_and_none_shows_it(string path)
    {
        await _page.StartAsync(Forcing);

        (await _page.StatusAsync(path)).Should().Be(401);
        (await _page.StatusAsync(path, null, "Authorization: Bearer open sesam")).Should().Be(401);

        // "any:open sesame" in Base64.
        (await _page.StatusAsync(path, null, "Authorization: Basic YW55Om9wZW4gc2VzYW1l")).Should().Be(200);
        _page.Client.DefaultRequestHeaders.Authorization = new("Bearer", Token);
        (await _page.TextAsync(path)).Should().NotContain(PageBench.Password).And.NotContain(Token);
    }

    [Fact]
    public async Task Ten_wrong_passwords_lock_an_address_out_for_a_minute_but_not_its_sessions()
    {
        await _page.StartAsync(Forcing);
        var session = await SignInAsync();
        for (var n = 0; n < 10; n++)
        {
            (await _page.StatusAsync("api/session", "{ 'secret': 'a wrong one' }")).Should().Be(401);
        }

        (await _page.StatusAsync("api/status", null, WithPassword)).Should().Be(429);
        (await _page.StatusAsync("api/status", null, session)).Should().Be(200);
        _page.Time.Advance(TimeSpan.FromMinutes(1));
        (await _page.StatusAsync("api/status", null, WithPassword)).Should().Be(200);
    }

    [Fact]
    public async Task A_session_ends_on_signing_out_and_after_twelve_hours()
    {
        await _page.StartAsync(Forcing);
        var (first, second) = (await SignInAsync(), await SignInAsync());

        await _page.StatusAsync("api/sign-out", "{}", first);
        (await _page.StatusAsync("api/status", null, first)).Should().Be(401);
        (await _page.StatusAsync("api/status", null, second)).Should().Be(200);
        _page.Time.Advance(TimeSpan.FromHours(12));
        (await _page.StatusAsync("api/status", null, second)).Should().Be(401);
    }

    [Fact]
    public async Task A_force_reaches_the_master_and_the_status_until_it_is_ended()
    {
        await _page.StartAsync(Forcing);

        (await _page.StatusAsync("api/force", Order(), WithPassword)).Should().Be(200);

        var forced = (await _page.Bench.Master.PollAsync(Cancel))[PointType.AnalogInput, 0];
        (forced.Value, forced.Quality).Should().Be((42.0, Quality.Online | Quality.LocalForced));
        _page.Client.DefaultRequestHeaders.Authorization = new("Bearer", PageBench.Password);
        (await _page.JsonAsync("api/status"))["forced"]![0]!["trueValue"]!.ToString().Should().Be("5");
        (await _page.StatusAsync("api/end-force", Order())).Should().Be(200);
        _page.Outstation.Read(_page.Level).Value.Should().Be(5);
    }

    [Theory]
    [InlineData(401)]
    [InlineData(403, $"Authorization: Bearer {Token}")]
    [InlineData(403, WithPassword, "Origin: http://other.example")]
    [InlineData(403, WithPassword, "Origin: null")]
    [InlineData(403, WithPassword, "Sec-Fetch-Site: same-site")]
    [InlineData(415, WithPassword, "Content-Type: text/plain")]
    public async Task A_force_needs_the_password_and_the_pages_own_origin(int status, params string[] headers)
    {
        await _page.StartAsync(Forcing);

        (await _page.StatusAsync("api/force", Order(), headers)).Should().Be(status);
        _page.Outstation.GetForcedInputs().Should().BeEmpty();
    }

    [Fact]
    public async Task A_wrong_order_forces_nothing()
    {
        _page.Builder.Points.AddCounter(0);
        _page.Builder.Points.AddBinaryOutput(0);
        await _page.StartAsync(Forcing);
        (string Json, int Status)[] orders =
        [
            (Order("counter"), 400), (Order("binary-output"), 400), (Order("binary-input"), 404), (Order("nonsense"), 404),
            (Order(rest: "'value': 1, 'seconds': 3601"), 400), (Order(rest: "'value': 1"), 400), (Order(rest: "'seconds': 5"), 400),
            (Order(rest: "'value': 1e999, 'seconds': 5"), 400), (Order(rest: "'value': 'one', 'seconds': 5"), 400),
            ("{ 'type': 'analog-input', 'index': 0, 'value': 1, 'seconds': 5 }", 400), ("null", 400), ("", 400),
            (Order() + new string(' ', 2048), 413),
        ];

        foreach (var (json, status) in orders)
        {
            (await _page.StatusAsync("api/force", json, WithPassword)).Should().Be(status, json.Trim().Trim('{', '}'));
        }

        _page.Outstation.GetForcedInputs().Should().BeEmpty();
    }

    [Fact]
    public async Task Forcing_is_off_unless_it_is_allowed()
    {
        await _page.StartAsync(new() { Password = PageBench.Password });

        (await _page.StatusAsync("api/force", Order(), WithPassword)).Should().Be(403);
    }

    [Fact]
    public Task Forcing_cannot_be_allowed_without_a_password() =>
        _page.Awaiting(page => page.StartAsync(new() { AllowForcing = true })).Should().ThrowAsync<ArgumentException>();

    [Fact]
    public async Task The_page_has_a_strict_policy_and_its_address_ends_in_a_slash()
    {
        await _page.StartAsync();

        using var page = await _page.Client.GetAsync("", Cancel);
        page.Headers.GetValues("Content-Security-Policy").Single().Should().StartWith("default-src 'none';").And.NotContain("unsafe");
        using var bare = await _page.Client.GetAsync("/dnp3", Cancel);
        bare.Headers.Location!.OriginalString.Should().Be("./dnp3/");
    }

    [Fact]
    public async Task The_pages_forces_end_with_the_page_and_a_programs_go_on()
    {
        var door = _page.Builder.Points.AddBinaryInput(0);
        await _page.StartAsync(Forcing);
        _page.Outstation.Force(door, 1, TimeSpan.FromHours(1), "the program");
        (await _page.StatusAsync("api/force", Order(), WithPassword)).Should().Be(200);

        await _page.StopHostAsync();

        _page.Outstation.GetForcedInputs().Should().ContainSingle().Which.By.Should().Be("the program");
    }

    [Fact]
    public async Task Viewers_beyond_the_limit_are_refused_and_stalled_ones_hold_up_neither_a_master_nor_the_health_check()
    {
        await _page.StartAsync();
        var viewers = await Task.WhenAll(Enumerable.Range(0, 33).Select(_ => BeginPostAsync("api/sign-out", "Content-Length: 9\r\n\r\n{")));

        var first = await await Task.WhenAny(viewers.Select(viewer => viewer.ReadLineAsync(Cancel).AsTask()));

        first.Should().StartWith("HTTP/1.1 503");
        (await _page.Bench.Master.PollAsync(Cancel))[PointType.AnalogInput, 0].Value.Should().Be(5);
        (await _page.StatusAsync("healthz")).Should().Be(200);
        Array.ForEach(viewers, viewer => viewer.Dispose());
        while (await _page.StatusAsync("api/status") == 503)
        {
            await Task.Delay(10, Cancel);
        }

        await _page.StopHostAsync();
        _page.Unhandled.Should().BeEmpty();
    }

    [Theory]
    [InlineData("Content-Length: 99999999\r\n\r\n", 413)]
    [InlineData("Transfer-Encoding: chunked\r\n\r\nzz\r\n", 400)]
    public async Task A_broken_request_is_refused_and_is_no_error_in_the_hosts_log(string rest, int status)
    {
        await _page.StartAsync(Forcing);

        using var response = await BeginPostAsync("api/session", rest);

        (await response.ReadLineAsync(Cancel)).Should().StartWith($"HTTP/1.1 {status}");
        _page.Unhandled.Should().BeEmpty();
    }

    private async Task<StreamReader> BeginPostAsync(string path, string rest)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPAddress.Loopback, _page.Client.BaseAddress!.Port, Cancel);
        var request = $"POST /dnp3/{path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n{rest}";
        await socket.SendAsync(Encoding.ASCII.GetBytes(request), Cancel);
        return new(new NetworkStream(socket, ownsSocket: true));
    }

    private string Order(string type = "analog-input", string rest = "'value': 42, 'seconds': 60") =>
        $"{{ 'outstation': '10@{_page.Bench.Channel.Name}', 'type': '{type}', 'index': 0, {rest} }}";

    private async Task<string> SignInAsync()
    {
        using var response = await _page.Client.PostAsJsonAsync("api/session", new { secret = PageBench.Password }, Cancel);
        return $"Authorization: Bearer {JsonNode.Parse(await response.Content.ReadAsStringAsync(Cancel))!["secret"]}";
    }
}
