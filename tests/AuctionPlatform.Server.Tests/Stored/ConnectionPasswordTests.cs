using AuctionPlatform.EventStore;

namespace AuctionPlatform.Server.Tests.Stored;

public sealed class ConnectionPasswordTests
{
    [Theory]
    [InlineData("postgres://u:secret%0A@localhost/auction")]
    [InlineData("postgres://u:secret\n@localhost/auction")]
    [InlineData("Host=localhost;Password='secret\n';Username=u")]
    public void A_password_that_would_not_reach_the_driver_whole_is_refused_and_not_quoted(string text)
    {
        var refusal = Assert.Throws<StartupException>(() => ConnectionStrings.Parse(text));

        Assert.Contains("the password ends in a line break", refusal.Message);
        Assert.DoesNotContain("secret", refusal.Message);
    }
}
