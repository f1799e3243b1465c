using System.Text.Json;
using AuctionPlatform.Client;
using AuctionPlatform.Mechanisms;

namespace AuctionPlatform.Server.Tests.Support;

internal static class Asserts
{
    public static string Json<T>(T value) => JsonSerializer.Serialize(value, AuctionJson.Options);

    /// <summary>Records that hold lists are equal when their JSON is.</summary>
    public static void SameJson<T>(T expected, T actual) => Assert.Equal(Json(expected), Json(actual));

    public static async Task RefusedAsync(int status, string code, Func<Task> call)
    {
        var problem = (await Assert.ThrowsAsync<AuctionApiException>(call)).Problem;
        Assert.Equal((status, code), (problem.Status, problem.Code));
    }
}
