mod cost;
mod network;
mod prices;
mod window;
