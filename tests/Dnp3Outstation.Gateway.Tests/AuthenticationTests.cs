using Dnp3Outstation.Authentication;

namespace Dnp3Outstation.Gateway.Tests;

public sealed class AuthenticationTests : IAsyncDisposable
{
    private const string Secured = "'master': { 'authentication': { 'users': [{ 'updateKeyFile': 'user.key' }], "
        + "'authorityKeyFile': 'authority.key', 'outstationName': 'north/yard' } },";

    private static readonly SecretKey Authority = HandSigner.KeyOf(0xAA);

    private readonly Plant _plant = new();

    public AuthenticationTests()
    {
        _plant.Write("user.key", new('1', 64));
        _plant.Write("authority.key", new('A', 64));
    }

    public ValueTask DisposeAsync() => _plant.DisposeAsync();

    [Fact]
    public async Task A_reload_takes_a_changed_key_file_and_refuses_a_broken_one()
    {
        await _plant.StartAsync(Secured);
        _plant.Write("user.key", new('2', 64));
        await _plant.ReloadAsync(Secured);
        _plant.Write("user.key", "33");
        await Assert.ThrowsAsync<SettingsException>(() => _plant.ReloadAsync(Secured));

        (await SignerAsync(0x11)).SetKeys().Should().BeFalse();
        (await SignerAsync(0x22)).SetKeys().Should().BeTrue();
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("", "'state': 's'")]
    [InlineData("'state': 's'", "'state': 't'")]
    [InlineData("'state': 's'", "'state': 's', 'address': [10, 11]")]
    [InlineData("'state': 's'", "'state': 's', 'protocol': { 'selfAddress': true }")]
    public async Task A_key_that_the_authority_changed_wins_after_a_reload(string before, string after)
    {
        await _plant.StartAsync(Secured + before);
        var signer = await SignerAsync(0x11);
        signer.Ask(signer.UpdateKeyChange(Authority, "north/yard", "Common", HandSigner.KeyOf(0x44))).ShouldStartWith("?? 83 ???? 780F");
        await _plant.ReloadAsync(Secured + after);

        (await SignerAsync(0x11)).SetKeys().Should().BeFalse();
        (await SignerAsync(0x44)).SetKeys().Should().BeTrue();
    }

    private async Task<HandSigner> SignerAsync(int key)
    {
        var master = await _plant.ConnectAsync();
        return new(fragment => Task.Run(() => master.AskAsync(Hex.Format(fragment))).GetAwaiter().GetResult())
        {
            UpdateKey = HandSigner.KeyOf(key),
        };
    }
}
