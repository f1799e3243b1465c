using System.Net;
using AuctionPlatform.Server.Webhooks;

namespace AuctionPlatform.Server.Tests.Webhooks;

/// <summary>The guard as a function of addresses. Nothing here opens a socket or resolves a name.</summary>
public sealed class DestinationGuardTests
{
    private static readonly DestinationGuard Strict = new([]);

    [Theory]
    [InlineData("::")]
    [InlineData("::1")]
    [InlineData("::10.0.0.1")]
    [InlineData("fe80::1%2")]
    [InlineData("fec0::1")]
    [InlineData("fd12::1")]
    [InlineData("ff02::1")]
    [InlineData("100::1")]
    [InlineData("64:ff9b:1::a00:1")]
    [InlineData("2002:a00:1::")]
    [InlineData("2001:0:1::1")]
    [InlineData("2001:db8::1")]
    public void An_IPv6_address_that_is_not_global_is_refused(string address) =>
        Assert.False(Strict.Permits(IPAddress.Parse(address)));

    [Fact]
    public void A_global_IPv6_address_is_permitted() => Assert.True(Strict.Permits(IPAddress.Parse("2a00:1::1")));

    [Fact]
    public void An_IPv4_address_is_judged_by_its_range_in_every_form()
    {
        var random = new Random(1);
        var refused = 0;
        for (var prefix = 0; prefix <= ushort.MaxValue; prefix++)
        {
            foreach (var third in new[] { 0, 2, 99, 100, 113, random.Next(256) })
            {
                byte[] bytes = [(byte)(prefix >> 8), (byte)prefix, (byte)third, (byte)random.Next(17, 256)];
                var isInternal =
                    bytes
                    is [0 or 10 or 127 or >= 224, ..]
                        or [100, >= 64 and <= 127, ..]
                        or [169, 254, ..]
                        or [172, >= 16 and <= 31, ..]
                        or [192, 168, ..]
                        or [192, 0, 0 or 2, _]
                        or [192, 88, 99, _]
                        or [198, 18 or 19, ..]
                        or [198, 51, 100, _]
                        or [203, 0, 113, _];
                IPAddress[] forms =
                [
                    new(bytes),
                    new IPAddress(bytes).MapToIPv6(),
                    new([0, 0x64, 0xff, 0x9b, 0, 0, 0, 0, 0, 0, 0, 0, .. bytes]),
                ];
                Assert.Null(Array.Find(forms, form => Strict.Permits(form) == isInternal));
                refused += isInternal ? 1 : 0;
            }
        }

        Assert.InRange(refused, 50_000, 60_000);
    }

    [Theory]
    [InlineData("10.1.2.3", true)]
    [InlineData("::ffff:10.1.2.3", true)]
    [InlineData("10.2.0.1", false)]
    [InlineData("127.0.0.1", false)]
    [InlineData("fd12::9", true)]
    [InlineData("fd13::9", false)]
    public void An_allowance_opens_its_own_network_alone(string address, bool permitted) =>
        Assert.Equal(
            permitted,
            new DestinationGuard([IPNetwork.Parse("10.1.0.0/16"), IPNetwork.Parse("fd12::/16")]).Permits(
                IPAddress.Parse(address)
            )
        );

    [Theory]
    [InlineData("http://LOCALHOST./", false)]
    [InlineData("http://app.localhost/", false)]
    [InlineData("http://2130706433/", false)]
    [InlineData("http://0x7f.1/", false)]
    [InlineData("http://[::ffff:7f00:1]/", false)]
    [InlineData("https://example.com/", true)]
    public void A_URL_that_spells_out_loopback_is_known_early(string url, bool mayBePermitted) =>
        Assert.Equal(mayBePermitted, Strict.MayPermit(new(url)));
}
