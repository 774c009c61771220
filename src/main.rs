fn main() {
    fbmtui::run()
}
