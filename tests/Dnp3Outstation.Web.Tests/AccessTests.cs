using System.Net;
using System.Net.Http.Json;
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

    private string Order(string type = "analog-input", string rest = "'value': 42, 'seconds': 60") =>
        $"{{ 'outstation': '10@{_page.Bench.Channel.Name}', 'type': '{type}', 'index': 0, {rest} }}";

    private async Task<string> SignInAsync()
    {
        using var response = await _page.Client.PostAsJsonAsync("api/session", new { secret = PageBench.Password }, Cancel);
        return $"Authorization: Bearer {JsonNode.Parse(await response.Content.ReadAsStringAsync(Cancel))!["secret"]}";
    }
}
