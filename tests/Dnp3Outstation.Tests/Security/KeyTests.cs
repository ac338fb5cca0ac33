using System.Text;
using Dnp3Outstation.Authentication;
using Dnp3Outstation.Authentication.Wire;
using Dnp3Outstation.TestKit;

namespace Dnp3Outstation.Tests.Security;

public sealed class KeyTests : IDisposable
{
    private const string Key128 = "000102030405060708090A0B0C0D0E0F", Key256 = Key128 + "101112131415161718191A1B1C1D1E1F";
    private const string Data = "00112233445566778899AABBCCDDEEFF";

    private readonly string _path = Path.GetTempFileName();

    public void Dispose() => File.Delete(_path);

    [Theory]
    [InlineData(Key128, Data, "1FA68B0A8112B447 AEF34BD8FB5A7B82 9D3E862371D2CFE5")] // RFC 3394, 4.1
    [InlineData(Key256, Data, "64E8C3F9CE0F5BA2 63E9777905818A2A 93C8191E7D6E8AE7")] // 4.3
    [InlineData(Key256, Data + Key128, "28C9F404C4B810F4 CBCCB35CFB87F826 3F5786E2D80ED326 CBC7F0E71A99F43B FB988B9B7A02DD21")] // 4.6
    public void The_wrap_gives_the_published_octets(string key, string plain, string wrapped)
    {
        var secret = new SecretKey(Hex.Parse(key));
        KeyWrap.Wrap(secret, Hex.Parse(plain)).ShouldBe(wrapped);
        KeyWrap.Unwrap(secret, Hex.Parse(wrapped))!.ShouldBe(plain);
        KeyWrap.Unwrap(secret, Hex.Parse(wrapped + Data)).Should().BeNull();
    }

    [Theory]
    [InlineData(Key128, "utf-8")]
    [InlineData("\uFEFF" + Key128 + "\r\n", "utf-8")]
    [InlineData("\uFEFF" + Key128 + "\r\n", "utf-16")]
    [InlineData(" 0x0001020304050607\n08090a0b0c0d0e0f\n\n", "utf-8")]
    [InlineData("00:01:02:03:04:05:06:07 08-09-0A-0B-0C-0D-0E-0F", "utf-8")]
    public void A_key_file_is_read_however_it_was_saved(string text, string encoding)
    {
        File.WriteAllBytes(_path, Encoding.GetEncoding(encoding).GetBytes(text));
        SecretKey.ReadFile(_path).Octets.ToArray().ShouldBe(Key128);
    }

    [Theory]
    [InlineData("", "holds 0 hexadecimal digits")]
    [InlineData(Key128 + "1", "holds 33 hexadecimal digits")]
    [InlineData(Key128 + "1011121314151617", "holds 48 hexadecimal digits")]
    [InlineData("key=" + Key128, "more than hexadecimal digits")]
    public void A_file_that_holds_no_key_is_refused_without_showing_it(string text, string cause)
    {
        File.WriteAllText(_path, text);
        Assert.Throws<IOException>(() => SecretKey.ReadFile(_path)).Message.Should().Contain(cause).And.NotContain("0A0B0C");
    }

    [Fact]
    public void A_key_given_in_place_of_its_file_is_not_shown() =>
        Assert.Throws<IOException>(() => SecretKey.ReadFile(Key256)).ToString()
            .Should().Contain("looks like a key").And.NotContain("0A0B0C");
}
