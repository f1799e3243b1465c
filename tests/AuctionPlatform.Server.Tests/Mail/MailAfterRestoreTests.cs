using AuctionPlatform.EventStore;
using AuctionPlatform.EventStore.Backups;
using AuctionPlatform.Server.Cluster;
using AuctionPlatform.Server.Mail;
using AuctionPlatform.Server.Sending;
using AuctionPlatform.Server.Tests.Releases;
using AuctionPlatform.Server.Tests.Support;

namespace AuctionPlatform.Server.Tests.Mail;

public sealed class MailAfterRestoreTests(Platform platform)
{
    [Fact]
    public async Task A_restored_history_is_not_mailed_even_if_a_node_had_begun_its_mail_on_the_empty_database()
    {
        var connection = await platform.CreateDatabaseAsync();
        await using (var empty = TestNode.Open(connection))
        {
            await Schema.OpenAsync(empty, MembershipSchema.Sql);
            await new Outbox(empty).BeginAsync(DateTimeOffset.UtcNow);
        }

        await using var database = TestNode.Open(connection);
        var outbox = new Outbox(database);
        await Restore.RunAsync(
            database,
            BackupFile.Inspect(Path.Combine(ReleaseTests.Root, "1.1.0", "auction.backup"))
        );
        await outbox.BeginAsync(DateTimeOffset.UtcNow);

        var mail = (await new Deliveries(database).ReadAsync())[Outbox.DeliveryName];
        Assert.NotEmpty(await outbox.NoticesAsync(after: 0, limit: 1));
        Assert.Empty(await outbox.NoticesAsync(mail.Position, limit: 1));
    }
}
