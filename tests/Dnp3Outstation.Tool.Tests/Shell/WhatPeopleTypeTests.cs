using Dnp3Outstation.Tool.Shell;
using Dnp3Outstation.Tool.Tests.Support;

namespace Dnp3Outstation.Tool.Tests.Shell;

public sealed class WhatPeopleTypeTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("help", "--help")]
    [InlineData("help serve", "serve --help")]
    [InlineData("check help", "check --help")]
    [InlineData("help ime export", "ime export --help")]
    [InlineData("describe pm8000", "describe --device pm8000")]
    [InlineData("check PM172EH", "check --device pm172eh")]
    public async Task A_bare_word_does_what_its_option_does(string typed, string meant)
    {
        var expected = await ToolRun.RunAsync(meant.Split(' '));
        expected.Code.Should().Be(ExitCode.Success);
        (await ToolRun.RunAsync(typed.Split(' '))).Should().Be(expected);
    }

    [Fact]
    public async Task A_mistyped_device_gets_the_nearest() =>
        (await ToolRun.RunAsync("describe", "pm800")).Failure(ExitCode.BadInput).Should().EndWith("Did you mean 'pm8000'?");

    [Fact]
    public async Task A_list_is_checked_but_does_not_pass_for_a_configuration()
    {
        var result = await ToolRun.RunAsync("check", _scratch.Write("list.csv", Served.SmallList));
        result.Out.Should().Match("ok: *list.csv, 2 points*");
        result.Failure(ExitCode.BadInput).Should().Match("*list.csv is a valid point list, but not a configuration*--points*");
        (await ToolRun.RunAsync("describe", _scratch.PathOf("list.csv"))).Out.Should().Contain("pump");
    }

    [Fact]
    public async Task A_configuration_may_have_a_name_like_a_lists() =>
        (await ToolRun.RunAsync("check", _scratch.Write("site.txt", "\n{ \"address\": 7 }"))).Out.Should().Contain("outstation 7");

    [Theory]
    [InlineData("type,name\n", "*must be a JSON object*--points.")]
    [InlineData("{ \"meter\": text, ", "*line 1: this is not valid JSON. 'text' is an invalid JSON literal*")]
    public async Task An_error_does_not_quote_the_rest_of_the_file(string start, string message)
    {
        var file = _scratch.Write("site.json", start + string.Concat(Enumerable.Repeat("analog,secret\n", 500)));
        (await ToolRun.RunAsync("check", file)).Failure(ExitCode.BadInput).Should().Match(message).And.NotContain("secret");
    }

    [Theory]
    [InlineData("""{ "device": "pm172eh", "tcp": { "port": 20001 } }""", "*tcp.port is not a setting. The host and the port go together*")]
    [InlineData("""{ "port": 20001 }""", "*port is not a setting. A port goes in a channel's address*")]
    [InlineData("""{ "device": "pm172eh", "setup": {} }""", "*Did you mean 'pm172eh.setup'?")]
    [InlineData("""{ "device": "pm8000", "timezone": "UTC" }""", "*Did you mean 'pm8000.timezone'*")]
    public async Task A_misplaced_key_is_sent_only_to_a_section_that_is_in_use(string json, string message) =>
        (await ToolRun.RunAsync("check", _scratch.Write("site.json", json))).Failure(ExitCode.BadInput).Should().Match(message);

    [Fact]
    public async Task A_hosts_section_is_checked_with_a_warning_for_its_own_backend()
    {
        var file = _scratch.Write("appsettings.json", """{ "Logging": {}, "Scada": { "Dnp3": { "Backend": "tank" } } }""");
        var result = await ToolRun.RunAsync("check", file, "--section", "Scada:Dnp3");
        result.Out.Should().EndWith("application meter\n");
        result.Error.Should().Contain("warning: The backend 'tank'");
    }
}
